package dev.quell.states;

import static dev.quell.circuit.GateRotations.Z;

import com.google.common.collect.Lists;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.cost.LossModel;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Clifford gates with which a circuit begins. From zero they make a stabiliser state, and any
 * other gates that make it may take their place.
 */
public final class LeadingClifford {
  public static final String NAME = "stabiliser_state";

  /** Of the circuit's two-qubit operations. With fewer, little can be gained. */
  private static final double LEAST_SHARE = 0.2;

  private static final int MOST_QUBITS = 512;
  private static final double TOLERANCE = 1e-12;

  /**
   * The circuit with the state made for some sites.
   *
   * @param layout those sites, with {@link Layout#NONE} for the circuit's other qubits
   */
  public record Remade(Stage stage, int[] layout) {}

  private final Circuit circuit;
  private final int[] qubits;
  private final BitSet gates;

  /** The barriers and resets that come before any gate on their qubits. */
  private final BitSet opening;

  private final Tableau clifford;
  private final Syndromes state;

  private LeadingClifford(
      Circuit circuit, int[] qubits, BitSet gates, BitSet opening, Runnable checkCancelled) {
    this.circuit = circuit;
    this.qubits = qubits;
    this.gates = gates;
    this.opening = opening;
    int[] numberOf = Layout.empty(circuit.qubitCount());
    IntStream.range(0, qubits.length).forEach(number -> numberOf[qubits[number]] = number);
    clifford =
        new NormalForm(circuit, gates.stream().toArray(), numberOf, qubits.length, checkCancelled)
            .clifford();
    state = new Syndromes(clifford, qubits.length);
  }

  /** Null if they are too few to matter. The circuit must have no control flow. Linear time. */
  public static @Nullable LeadingClifford of(Circuit circuit, Runnable checkCancelled) {
    BitSet begun = new BitSet();
    BitSet ended = new BitSet();
    BitSet coupled = new BitSet();
    BitSet opening = new BitSet();
    IntList leading = new IntList();
    int pairs = 0;
    for (int index = 0; index < circuit.operations().size(); index++) {
      Operation operation = circuit.operation(index);
      int[] own = operation.qubits();
      boolean keepsZero = operation.isBarrier() || operation.action() == Operation.Fence.RESET;
      if (keepsZero && IntStream.of(own).noneMatch(begun::get)) {
        opening.set(index);
        continue;
      }
      IntStream.of(own).forEach(begun::set);
      if (IntStream.of(own).anyMatch(ended::get) || !isClifford(operation)) {
        IntStream.of(own).forEach(ended::set);
        continue;
      }
      leading.add(index);
      if (own.length == 2) {
        IntStream.of(own).forEach(coupled::set);
        pairs++;
      }
    }
    long all = circuit.operations().stream().filter(Operation::mayNeedSwaps).count();
    if (pairs < Math.max(2, LEAST_SHARE * all) || coupled.cardinality() > MOST_QUBITS) {
      return null;
    }
    BitSet gates = new BitSet();
    IntStream.of(leading.toArray())
        .filter(index -> coupled.get(circuit.operation(index).qubits()[0]))
        .forEach(gates::set);
    return new LeadingClifford(circuit, coupled.stream().toArray(), gates, opening, checkCancelled);
  }

  static boolean isClifford(Operation operation) {
    if (!(operation.action() instanceof Operation.Gate gate) || gate.isSymbolic()) {
      return false;
    }
    GateRotations form = GateRotations.of(gate);
    return form != null
        && form.turns().stream()
            .mapToDouble(turn -> Angle.of(turn.angle(), gate, 0).constant())
            .allMatch(
                a -> Math.abs(Math.IEEEremainder(a, Math.PI / 2)) < TOLERANCE && Math.abs(a) < 1e3);
  }

  /** How many qubits the state has. */
  public int width() {
    return qubits.length;
  }

  /** Whether no later operation needs a coupler, so that the state alone decides the layout. */
  public boolean decidesLayout() {
    return IntStream.range(0, circuit.operations().size())
        .noneMatch(index -> !gates.get(index) && circuit.operation(index).mayNeedSwaps());
  }

  /** On the best sites that some work finds. Null unless it is a GHZ state, in any basis. */
  public @Nullable Remade asTree(
      LossModel model, double microseconds, SplittableRandom random, StopCondition stop) {
    int[] axes = state.agreeingAxes();
    Preparation tree =
        axes == null ? null : new TreeAnnealer(model, axes, random, stop).search(microseconds);
    return tree == null ? null : remade(tree);
  }

  /** For a layout of the whole circuit. */
  public Remade on(
      int[] layout,
      LossModel model,
      double microseconds,
      SplittableRandom random,
      StopCondition stop) {
    Patch patch = new Patch(model, IntStream.of(qubits).map(qubit -> layout[qubit]).toArray());
    return remade(new Disentangler(state, patch, random, stop).search(microseconds));
  }

  private Remade remade(Preparation preparation) {
    List<Plan.Step> steps = new ArrayList<>();
    opening.stream().forEach(index -> steps.add(kept(index)));
    steps.add(
        new Plan.Rewrite(
            gates.stream().toArray(), qubits, written(preparation.undoing()), Angle.ZERO, qubits));
    IntStream.range(0, circuit.operations().size())
        .filter(index -> !opening.get(index) && !gates.get(index))
        .forEach(index -> steps.add(kept(index)));
    int[] layout = Layout.empty(circuit.qubitCount());
    IntStream.range(0, qubits.length).forEach(i -> layout[qubits[i]] = preparation.sites()[i]);
    return new Remade(new Stage.SameState(steps), layout);
  }

  private Plan.Step kept(int index) {
    return new Plan.Apply(index, circuit.operation(index).qubits());
  }

  /** The product state that the links lead to, and then the links from last to first. */
  private List<Plan.Gate> written(List<Link> undoing) {
    Tableau signed = new Tableau(clifford.rows());
    Syndromes product = new Syndromes(state);
    for (Link link : undoing) {
      product.apply(link);
      link.appendTo(signed);
    }
    int[] axes = IntStream.range(0, qubits.length).map(product::eigenaxis).toArray();
    LinkWriter writer = new LinkWriter(qubits, axes);
    IntStream.range(0, qubits.length)
        .filter(number -> isNegative(signed.before(number, axes[number])))
        .forEach(writer::flip);
    Lists.reverse(undoing).forEach(writer::write);
    IntStream.range(0, qubits.length).forEach(number -> writer.turnOntoZ(number, Z));
    return writer.gates();
  }

  private boolean isNegative(Pauli diagonal) {
    Pauli positive = Pauli.on(qubits.length, 0, 0);
    for (int q = diagonal.nextQubit(0); q >= 0; q = diagonal.nextQubit(q + 1)) {
      positive = positive.times(Pauli.on(qubits.length, q, Z), 0);
    }
    return diagonal.signAgainst(positive) < 0;
  }
}
