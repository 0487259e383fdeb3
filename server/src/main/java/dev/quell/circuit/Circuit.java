package dev.quell.circuit;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Operations in an order in which they can run.
 *
 * @param layers the caller's own layers, as indices of operations; usually none
 * @param readAfterwards the qubits that an Estimator will read where they end
 * @param observables what it will read there; none if that is not known
 */
public record Circuit(
    int qubitCount,
    int clbitCount,
    List<Operation> operations,
    List<int[]> layers,
    int[] readAfterwards,
    List<Observable> observables) {
  public Circuit(
      int qubitCount,
      int clbitCount,
      List<Operation> operations,
      List<int[]> layers,
      int[] readAfterwards) {
    this(qubitCount, clbitCount, operations, layers, readAfterwards, List.of());
  }

  public Circuit(int qubitCount, int clbitCount, List<Operation> operations) {
    this(qubitCount, clbitCount, operations, List.of(), new int[0]);
  }

  /** The same wires and readout, with other operations. */
  public Circuit with(List<Operation> others, List<int[]> theirLayers) {
    return new Circuit(qubitCount, clbitCount, others, theirLayers, readAfterwards, observables);
  }

  /** The same, to be priced without a forecast. */
  public Circuit unobserved() {
    return new Circuit(qubitCount, clbitCount, operations, layers, readAfterwards);
  }

  /** With more qubits, which nothing acts on. */
  public Circuit widened(int qubits) {
    return new Circuit(qubits, clbitCount, operations, layers, readAfterwards, observables);
  }

  /** Whether some operation, in a body or not, passes a test. */
  public boolean anywhere(Predicate<Operation> test) {
    for (Operation operation : operations) {
      if (test.test(operation)
          || (operation.action() instanceof Operation.ControlFlow flow
              && flow.bodies().stream().anyMatch(body -> body.circuit().anywhere(test)))) {
        return true;
      }
    }
    return false;
  }

  /** Visits each operation, in a body or not. */
  public void forEachOperation(Consumer<Operation> visitor) {
    for (Operation operation : operations) {
      visitor.accept(operation);
      if (operation.action() instanceof Operation.ControlFlow flow) {
        flow.bodies().forEach(body -> body.circuit().forEachOperation(visitor));
      }
    }
  }

  public Operation operation(int index) {
    return operations.get(index);
  }

  public boolean hasControlFlow() {
    return operations.stream().anyMatch(Operation::isControlFlow);
  }

  /** The qubits that have some operation other than a barrier or a delay, in a body or not. */
  public BitSet usedQubits() {
    BitSet used = new BitSet();
    for (Operation operation : operations) {
      Operation.Action action = operation.action();
      if (action instanceof Operation.ControlFlow flow) {
        flow.bodies().forEach(body -> used.or(body.circuit().usedQubits()));
      } else if (!operation.isBarrier()
          && action != Operation.Fence.EXIT
          && !(action instanceof Operation.Delay)) {
        for (int qubit : operation.qubits()) {
          used.set(qubit);
        }
      }
    }
    return used;
  }

  /** The operations that pass a test, and all that one of them must wait for. */
  public BitSet awaitedBy(Predicate<Operation> test) {
    BitSet awaited = new BitSet();
    BitSet wiresAwaited = new BitSet();
    for (int index = operations.size() - 1; index >= 0; index--) {
      int[] wires = wires(index);
      boolean isAwaited = test.test(operation(index));
      for (int wire : wires) {
        isAwaited |= wiresAwaited.get(wire);
      }
      for (int i = 0; isAwaited && i < wires.length; i++) {
        wiresAwaited.set(wires[i]);
      }
      awaited.set(index, isAwaited);
    }
    return awaited;
  }

  /** Wires are the qubits, and after them the classical bits. */
  public int wireCount() {
    return qubitCount + clbitCount;
  }

  public int[] wires(int index) {
    Operation operation = operations.get(index);
    if (operation.mayExit()) {
      return IntStream.range(0, wireCount()).toArray();
    }
    int[] qubits = operation.qubits();
    if (operation.clbits().length == 0) {
      return qubits;
    }
    int[] wires = new int[qubits.length + operation.clbits().length];
    for (int i = 0; i < wires.length; i++) {
      wires[i] = i < qubits.length ? qubits[i] : qubitCount + operation.clbits()[i - qubits.length];
    }
    return wires;
  }
}
