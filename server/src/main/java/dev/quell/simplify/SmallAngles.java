package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Drops the small rotations that save most gates for the infidelity that they add.
 *
 * <p>The estimate is the sum of sin²(θ/2) over the axes in the normal form, where θ adds up the
 * sizes of all the angles dropped about one axis. Those add coherently, as a term does over the
 * steps of a Trotter circuit. The strict bound is the square of half the sum of all the sizes.
 *
 * <p>Method: greedy, by infidelity for each gate saved, as for a knapsack; no guarantee of the best
 * choice. A rotation on w qubits is taken to save w gates, and stays if those are less noisy than
 * its loss would be. O(m log m) for m rotations.
 */
final class SmallAngles {
  static final String NAME = "small_angles";

  /** Short of the T gate's angle, and so of every Clifford's. */
  private static final double LARGEST = 0.75;

  /** Leaves room for the verifier's sum, which is taken in another order. */
  private static final double ROUNDING = 1e-9;

  private record Part(Pauli axis, double size) {}

  /** The rotations that one gate could do without. */
  private record Offer(int operation, List<Part> parts, int gatesSaved, double harm) {}

  private SmallAngles() {}

  /** Null if nothing is worth dropping. */
  static @Nullable Stage stageFor(
      Circuit circuit, double budget, double errorPerGate, Runnable checkCancelled) {
    List<Plan.Step> steps = Steps.keepingAll(circuit);
    Map<List<Long>, Double> sizeAbout = new HashMap<>();
    double infidelity = 0;
    double sizes = 0;
    boolean any = false;
    for (Offer offer : offers(circuit, checkCancelled)) {
      Map<List<Long>, Double> grown = new HashMap<>();
      double harm = 0;
      for (Part part : offer.parts) {
        List<Long> axis = part.axis.unsigned();
        double before = grown.getOrDefault(axis, sizeAbout.getOrDefault(axis, 0.0));
        grown.put(axis, before + part.size);
        harm += harm(before + part.size) - harm(before);
      }
      if (infidelity + harm <= budget * (1 - ROUNDING) && harm < offer.gatesSaved * errorPerGate) {
        sizeAbout.putAll(grown);
        infidelity += harm;
        sizes += offer.parts.stream().mapToDouble(Part::size).sum();
        steps.set(offer.operation, withoutSmall(circuit, offer.operation));
        any = true;
      }
    }
    return any ? new Stage.SmallAngles(steps, infidelity, Math.min(1, sizes * sizes / 4)) : null;
  }

  private static double harm(double size) {
    double sine = StrictMath.sin(Math.min(size, Math.PI) / 2);
    return sine * sine;
  }

  /** The best first. */
  private static List<Offer> offers(Circuit circuit, Runnable checkCancelled) {
    Tableau frame = new Tableau(circuit.qubitCount());
    List<Offer> offers = new ArrayList<>();
    for (int index = 0; index < circuit.operations().size(); index++) {
      checkCancelled.run();
      List<Twist> twists = Objects.requireNonNullElse(Twist.of(circuit, index), List.of());
      boolean onPair = circuit.operation(index).qubits().length == 2;
      boolean small = true;
      List<Part> parts = new ArrayList<>(0);
      for (Twist twist : twists) {
        if (onPair == (twist.onB() != 0) && !twist.isIdentity()) {
          double size = Math.abs(twist.angle().constant());
          small &= twist.angle().terms().isEmpty() && size < LARGEST;
          if (small) {
            parts.add(new Part(twist.axisBefore(frame), size));
          }
        }
        twist.joins(frame);
      }
      int weight = parts.stream().mapToInt(part -> part.axis.weight()).max().orElse(0);
      if (small && weight > (onPair ? 0 : 1)) {
        double harm = parts.stream().mapToDouble(part -> harm(part.size)).sum();
        offers.add(new Offer(index, parts, onPair ? 2 : weight, harm));
      }
    }
    offers.sort(Comparator.comparingDouble(offer -> offer.harm / offer.gatesSaved));
    return offers;
  }

  /** A gate on two qubits keeps its rotations on one, which cost nothing. */
  private static Plan.Rewrite withoutSmall(Circuit circuit, int index) {
    int[] qubits = circuit.operation(index).qubits();
    Operation.Gate gate = (Operation.Gate) circuit.operation(index).action();
    List<Plan.Gate> gates = new ArrayList<>();
    Angle phase = Angle.of(Objects.requireNonNull(GateRotations.of(gate)).phase(), gate, index);
    for (Twist twist : Objects.requireNonNull(Twist.of(circuit, index))) {
      if (twist.isIdentity()) {
        phase = phase.plus(twist.angle().constant() / 2);
      } else if (qubits.length == 2 && twist.onB() == 0) {
        gates.add(Steps.rotation(twist.onA(), twist.angle(), twist.a()));
      }
    }
    return new Plan.Rewrite(new int[] {index}, qubits, gates, phase, qubits);
  }
}
