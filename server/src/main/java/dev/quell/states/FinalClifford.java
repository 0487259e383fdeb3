package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Y;
import static dev.quell.circuit.GateRotations.Z;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Clifford gates before a circuit's last measurements. They only choose which Paulis are read,
 * and any other gates that bring each of those to its qubit may take their place.
 *
 * <p>Method: greedy. Fold the shortest Pauli into its qubit, each time by the gate that shortens
 * the others most. At most k · n gates for k measurements on n qubits, in O(k² n² / 64) time. It
 * does not know the chip, so the router decides whether it pays.
 */
public final class FinalClifford {
  public static final String NAME = "final_clifford";

  /** Of the circuit's two-qubit operations. With fewer, little can be gained. */
  private static final double LEAST_SHARE = 0.2;

  private static final int MOST_QUBITS = 256;

  /** How many of a Pauli's qubits are tried as the next to leave it. */
  private static final int CHOICES = 8;

  private final Syndromes state;
  private final boolean[] finished;
  private final List<Link> links = new ArrayList<>();

  private FinalClifford(Pauli[] read, int width) {
    state = new Syndromes(read, width);
    finished = new boolean[width];
  }

  /** Null if there are too few such gates. The circuit must have no control flow. */
  public static @Nullable Stage stageFor(Circuit circuit, Runnable checkCancelled) {
    if (!circuit.observables().isEmpty() || !circuit.anywhere(Operation::isMeasurement)) {
      return null;
    }
    BitSet closing = new BitSet();
    BitSet gates = lastGates(circuit, closing);
    int[] qubits = qubitsOf(circuit, gates).toArray();
    long pairs = gates.stream().filter(index -> circuit.operation(index).needsCoupler()).count();
    long all = circuit.operations().stream().filter(Operation::mayNeedSwaps).count();
    if (pairs < Math.max(2, LEAST_SHARE * all) || qubits.length > MOST_QUBITS) {
      return null;
    }
    int[] numberOf = Layout.empty(circuit.qubitCount());
    IntStream.range(0, qubits.length).forEach(number -> numberOf[qubits[number]] = number);
    BitSet measurements = new BitSet();
    closing.stream().filter(i -> circuit.operation(i).isMeasurement()).forEach(measurements::set);
    int[] measured =
        qubitsOf(circuit, measurements).map(q -> numberOf[q]).filter(q -> q >= 0).toArray();
    Tableau old =
        new NormalForm(circuit, gates.stream().toArray(), numberOf, qubits.length, checkCancelled)
            .clifford();
    Pauli[] read = IntStream.of(measured).mapToObj(q -> old.before(q, Z)).toArray(Pauli[]::new);
    FinalClifford folding = new FinalClifford(read, qubits.length);
    folding.foldAll(measured, checkCancelled);
    List<Plan.Step> steps = new ArrayList<>();
    IntStream.range(0, circuit.operations().size())
        .filter(index -> !gates.get(index) && !closing.get(index))
        .forEach(index -> steps.add(new Plan.Apply(index, circuit.operation(index).qubits())));
    steps.add(
        new Plan.Rewrite(
            gates.stream().toArray(),
            qubits,
            folding.written(qubits, measured, read),
            Angle.ZERO,
            qubits));
    closing.stream()
        .forEach(index -> steps.add(new Plan.Apply(index, circuit.operation(index).qubits())));
    return new Stage.SameReadout(steps);
  }

  /** Marks the measurements and barriers that follow them in {@code closing}. */
  private static BitSet lastGates(Circuit circuit, BitSet closing) {
    BitSet gates = new BitSet();
    BitSet begun = new BitSet();
    BitSet ended = new BitSet();
    for (int index = circuit.operations().size() - 1; index >= 0; index--) {
      Operation operation = circuit.operation(index);
      int[] wires = circuit.wires(index);
      boolean onlyReads = operation.isBarrier() || operation.action() == Operation.Fence.MEASURE;
      if (onlyReads && IntStream.of(wires).noneMatch(begun::get)) {
        closing.set(index);
        continue;
      }
      IntStream.of(wires).forEach(begun::set);
      if (IntStream.of(wires).noneMatch(ended::get) && LeadingClifford.isClifford(operation)) {
        gates.set(index);
      } else {
        IntStream.of(wires).forEach(ended::set);
      }
    }
    return gates;
  }

  private static IntStream qubitsOf(Circuit circuit, BitSet operations) {
    return operations.stream()
        .flatMap(index -> IntStream.of(circuit.operation(index).qubits()))
        .distinct()
        .sorted();
  }

  private void foldAll(int[] measured, Runnable checkCancelled) {
    for (int left = measured.length; left > 0; left--) {
      checkCancelled.run();
      int row =
          IntStream.range(0, measured.length)
              .filter(each -> !finished[measured[each]])
              .boxed()
              .min(
                  Comparator.comparingInt(
                      each ->
                          others(each, measured[each]).length
                              + (state.axisOf(each, measured[each]) == 0 ? 1 : 0)))
              .orElseThrow();
      fold(row, measured[row]);
      finished[measured[row]] = true;
    }
  }

  private int[] others(int row, int home) {
    return IntStream.range(0, state.width)
        .filter(q -> q != home && state.axisOf(row, q) != 0)
        .toArray();
  }

  /** A finished qubit only ever leaves a Pauli, by a gate that keeps its own. */
  private void fold(int row, int home) {
    if (state.axisOf(row, home) == 0) {
      int from =
          IntStream.of(others(row, home)).filter(q -> !finished[q]).findFirst().orElseThrow();
      add(new Link(from, 1 + state.axisOf(row, from) % 3, home, Z));
    }
    for (int[] others = others(row, home); others.length > 0; others = others(row, home)) {
      List<Link> options = new ArrayList<>();
      int[] staying =
          IntStream.concat(IntStream.of(home), IntStream.of(others).filter(q -> !finished[q]))
              .toArray();
      for (int leaving : Arrays.copyOf(others, Math.min(CHOICES, others.length))) {
        for (int other : staying) {
          for (int axis = X; axis <= Y && other != leaving; axis++) {
            if (axis != state.axisOf(row, other)) {
              options.add(new Link(leaving, state.axisOf(row, leaving), other, axis));
            }
          }
        }
      }
      add(options.stream().min(Comparator.comparingInt(this::lengthening)).orElseThrow());
    }
  }

  private int lengthening(Link link) {
    int before = state.rowsOn(link.a()) + state.rowsOn(link.b());
    state.apply(link);
    int after = state.rowsOn(link.a()) + state.rowsOn(link.b());
    state.apply(link);
    return after - before;
  }

  private void add(Link link) {
    state.apply(link);
    links.add(link);
  }

  private List<Plan.Gate> written(int[] qubits, int[] measured, Pauli[] read) {
    LinkWriter writer = new LinkWriter(qubits, IntStream.of(qubits).map(qubit -> Z).toArray());
    Tableau signed = new Tableau(qubits.length);
    for (Link link : links) {
      writer.write(link);
      link.appendTo(signed);
    }
    for (int row = 0; row < measured.length; row++) {
      int axis = state.axisOf(row, measured[row]);
      writer.turnOntoZ(measured[row], axis);
      if (signed.before(measured[row], axis).signAgainst(read[row]) < 0) {
        writer.flip(measured[row]);
      }
    }
    return writer.gates();
  }
}
