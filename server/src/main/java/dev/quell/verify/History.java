package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Matrix;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.List;

/** What a plan or a stage has run on each wire of a circuit, in order. */
final class History {
  private final Circuit circuit;
  private final IntList[] wires;
  private final List<Matrix> basisChanges = new ArrayList<>();

  History(Circuit circuit) {
    this.circuit = circuit;
    wires = IntList.array(circuit.wireCount());
  }

  void add(int operation) {
    for (int wire : circuit.wires(operation)) {
      wires[wire].add(operation);
    }
  }

  void add(Plan.BasisChange change, int qubit) {
    wires[qubit].add(~basisChanges.size());
    basisChanges.add(Matrix.u(change.theta(), change.phi(), change.lambda()));
  }

  /** Each operation must have been added once. */
  void proveOrder(boolean keepOrder, Runnable checkCancelled) {
    new OrderProof(circuit, basisChanges, checkCancelled).check(IntList.toArrays(wires), keepOrder);
  }
}
