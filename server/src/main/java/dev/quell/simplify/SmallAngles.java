package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Plan;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Drops the small rotations that save most gates for the infidelity that they add.
 *
 * <p>{@link Stage.SmallAngles} defines the estimate and the bound.
 *
 * <p>Method: greedy, by infidelity for each gate saved, as for a knapsack; no guarantee of the best
 * choice. A rotation on w qubits is taken to save w gates, and stays if those are less noisy than
 * its loss would be. O(m log m) for m rotations.
 */
final class SmallAngles {
  static final String NAME = "small_angles";

  /** Short of the T gate's angle, and so of every Clifford's. */
  private static final double LARGEST = 0.75;

  /** Leaves room for the verifier's sums, which are taken in another order. */
  private static final double ROUNDING = 1e-12;

  private record Part(Pauli axis, double angle) {}

  /** The rotations that one gate could do without. */
  private record Offer(int operation, List<Part> parts, int gatesSaved, double harm) {}

  private final Map<List<Long>, Double> sizeAbout = new HashMap<>();

  /** To first order, for each basis state that the dropped rotations lead to from zero. */
  private final Map<BitSet, double[]> amplitudes = new HashMap<>();

  private final boolean fromZero;
  private double byAxis;
  private double byState;
  private double sizes;

  private SmallAngles(boolean fromZero) {
    this.fromZero = fromZero;
  }

  /** Null if nothing is worth dropping. */
  static @Nullable Stage stageFor(
      Circuit circuit, Promise promise, double errorPerGate, Runnable checkCancelled) {
    List<Plan.Step> steps = Steps.keepingAll(circuit);
    SmallAngles spent = new SmallAngles(promise.onlyResults());
    boolean any = false;
    for (Offer offer : offers(circuit, checkCancelled)) {
      double before = spent.infidelity();
      offer.parts.forEach(part -> spent.add(part, 1));
      if (spent.infidelity() <= promise.infidelityBudget() - ROUNDING
          && Math.max(offer.harm, spent.infidelity() - before) < offer.gatesSaved * errorPerGate) {
        steps.set(offer.operation, withoutSmall(circuit, offer.operation));
        any = true;
      } else {
        offer.parts.forEach(part -> spent.add(part, -1));
      }
    }
    double bound = Math.min(1, spent.sizes * spent.sizes / 4);
    return any ? new Stage.SmallAngles(steps, spent.infidelity(), bound) : null;
  }

  private double infidelity() {
    return Math.max(byAxis, byState);
  }

  /** A direction of -1 takes it back. */
  private void add(Part part, int direction) {
    double size = direction * Math.abs(part.angle);
    double total = sizeAbout.merge(part.axis.unsigned(), size, Double::sum);
    byAxis += harm(total) - harm(total - size);
    sizes += size;
    BitSet flips = part.axis.flips();
    if (fromZero && !flips.isEmpty()) {
      int power = part.axis.powerOnZero();
      double[] amplitude = amplitudes.computeIfAbsent(flips, key -> new double[2]);
      double old = amplitude[power % 2];
      amplitude[power % 2] += direction * (power < 2 ? 1 : -1) * part.angle / 2;
      byState += amplitude[power % 2] * amplitude[power % 2] - old * old;
    }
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
            parts.add(new Part(twist.axisBefore(frame), twist.angle().constant()));
          }
        }
        twist.joins(frame);
      }
      int weight = parts.stream().mapToInt(part -> part.axis.weight()).max().orElse(0);
      if (small && weight > (onPair ? 0 : 1)) {
        double harm = parts.stream().mapToDouble(part -> harm(Math.abs(part.angle))).sum();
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
