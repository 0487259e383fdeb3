package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A circuit's operations in three parts, as indices in order. Linear time.
 *
 * @param resets those that come before anything else on their qubits
 * @param body the gates that wait for no other kind of operation, and the barriers among them
 * @param tail the rest
 */
record Head(int[] resets, int[] body, int[] tail) {
  static Head of(Circuit circuit) {
    IntList resets = new IntList();
    BitSet body = new BitSet();
    BitSet tail = new BitSet();
    BitSet begun = new BitSet();
    BitSet ended = new BitSet();
    int lastGate = -1;
    for (int index = 0; index < circuit.operations().size(); index++) {
      Operation operation = circuit.operation(index);
      int[] qubits = operation.qubits();
      if (operation.action() == Operation.Fence.RESET && !begun.get(qubits[0])) {
        resets.add(index);
        continue;
      }
      boolean isGate = operation.hasRotations();
      boolean inBody = isGate || operation.isBarrier();
      for (int qubit : qubits) {
        inBody &= !ended.get(qubit);
      }
      for (int qubit : qubits) {
        begun.set(qubit);
        ended.set(qubit, !inBody);
      }
      (inBody ? body : tail).set(index);
      lastGate = inBody && isGate ? index : lastGate;
    }
    // Barriers after the last gate stay after the final Clifford.
    tail.set(lastGate + 1, circuit.operations().size());
    IntStream.of(resets.toArray()).forEach(tail::clear);
    body.andNot(tail);
    return new Head(resets.toArray(), body.stream().toArray(), tail.stream().toArray());
  }
}
