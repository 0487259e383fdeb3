package dev.quell.circuit;

import java.util.List;

/**
 * Operations in an order in which they can run.
 *
 * @param layers the caller's own layers, as indices of operations; usually none
 */
public record Circuit(
    int qubitCount, int clbitCount, List<Operation> operations, List<int[]> layers) {

  public Circuit(int qubitCount, int clbitCount, List<Operation> operations) {
    this(qubitCount, clbitCount, operations, List.of());
  }

  public Operation operation(int index) {
    return operations.get(index);
  }

  /** Wires are the qubits, and after them the classical bits. */
  public int wireCount() {
    return qubitCount + clbitCount;
  }

  public int[] wires(int index) {
    Operation operation = operations.get(index);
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
