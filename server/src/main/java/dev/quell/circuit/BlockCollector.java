package dev.quell.circuit;

import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation.Gate;
import dev.quell.circuit.Operation.Named;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Splits a circuit into nodes, the loose one-qubit gates between them, and an ending: the
 * operations that no two-qubit operation waits for. Linear time.
 */
final class BlockCollector {
  private final Circuit circuit;
  private final boolean resynthesis;
  private final Runnable checkCancelled;
  private final SplittableRandom symbols = new SplittableRandom(1);
  private final List<IntList> runs = new ArrayList<>();
  private final int[] openRun;
  private final IntList[] pending;
  private final IntList[] loose;
  private final IntList ending = new IntList();

  BlockCollector(Circuit circuit, boolean resynthesis, Runnable checkCancelled) {
    this.checkCancelled = checkCancelled;
    this.circuit = circuit;
    this.resynthesis = resynthesis;
    openRun = new int[circuit.qubitCount()];
    Arrays.fill(openRun, -1);
    pending = IntList.array(circuit.qubitCount());
    loose = IntList.array(circuit.qubitCount());
    boolean[] awaited = awaited();
    for (int index = 0; index < awaited.length; index++) {
      if (awaited[index]) {
        add(index);
      } else {
        ending.add(index);
      }
    }
  }

  /** In an order in which they can run. */
  List<Node> nodes() {
    return runs.stream().map(run -> node(run.toArray())).toList();
  }

  int[][] looseGates() {
    return IntList.toArrays(loose);
  }

  int[] ending() {
    return ending.toArray();
  }

  private boolean[] awaited() {
    boolean[] awaited = new boolean[circuit.operations().size()];
    boolean[] wireAwaited = new boolean[circuit.wireCount()];
    for (int index = awaited.length - 1; index >= 0; index--) {
      int[] wires = circuit.wires(index);
      awaited[index] = circuit.operation(index).needsCoupler();
      for (int wire : wires) {
        awaited[index] |= wireAwaited[wire];
      }
      for (int wire : wires) {
        wireAwaited[wire] = awaited[index];
      }
    }
    return awaited;
  }

  private void add(int index) {
    checkCancelled.run();
    Operation operation = circuit.operation(index);
    int[] qubits = operation.qubits();
    boolean isGate = operation.action() instanceof Gate;
    if (isGate && qubits.length == 1) {
      pending[qubits[0]].add(index);
      return;
    }
    boolean continues =
        isGate && openRun[qubits[0]] >= 0 && openRun[qubits[0]] == openRun[qubits[1]];
    if (!continues) {
      runs.add(new IntList());
    }
    int run = continues ? openRun[qubits[0]] : runs.size() - 1;
    for (int qubit : qubits) {
      (continues ? runs.get(run) : loose[qubit]).addAll(pending[qubit]);
      pending[qubit].clear();
      openRun[qubit] = isGate ? run : -1;
    }
    runs.get(run).add(index);
  }

  private Node node(int[] operations) {
    checkCancelled.run();
    Operation last = circuit.operation(operations[operations.length - 1]);
    int[] wires = circuit.wires(operations[0]);
    if (!(last.action() instanceof Gate)) {
      int unknown = last.needsCoupler() ? 3 : 0;
      int gates = last.action() instanceof Operation.Meeting meeting ? meeting.gates() : unknown;
      return new Node(
          operations,
          wires,
          last.needsCoupler(),
          gates,
          gates + Node.SWAP_GATES,
          Fusion.NONE,
          null);
    }
    int gates = 0;
    boolean symbolic = false;
    for (int index : operations) {
      Operation operation = circuit.operation(index);
      Gate gate = (Gate) operation.action();
      gates += operation.needsCoupler() ? gate.cxCount() : 0;
      symbolic |= gate.isSymbolic();
    }
    Matrix matrix = product(operations, wires[0]);
    if (resynthesis && !symbolic) {
      int withSwap = CxCount.of(StandardGate.SWAP.times(matrix));
      return new Node(
          operations, wires, true, CxCount.of(matrix), withSwap, Fusion.RESYNTHESIZE, matrix);
    }
    if (last.action() instanceof Named named && named.cxCount() < Node.SWAP_GATES) {
      return new Node(operations, wires, true, gates, gates + 1, Fusion.CANCEL_CX, matrix);
    }
    return new Node(operations, wires, true, gates, gates + Node.SWAP_GATES, Fusion.NONE, matrix);
  }

  private Matrix product(int[] operations, int firstQubit) {
    @Nullable Matrix product = null;
    Matrix[] waiting = {Matrix.IDENTITY, Matrix.IDENTITY};
    for (int index : operations) {
      Operation operation = circuit.operation(index);
      Matrix gate = ((Gate) operation.action()).matrix(symbols);
      int side = operation.qubits()[0] == firstQubit ? 0 : 1;
      if (gate.size() == 2) {
        waiting[side] = gate.times(waiting[side]);
        continue;
      }
      gate = side == 0 ? gate : gate.flipped();
      product =
          product == null ? gate : gate.times(Matrix.pair(waiting[0], waiting[1])).times(product);
      Arrays.fill(waiting, Matrix.IDENTITY);
    }
    return Objects.requireNonNull(product);
  }
}
