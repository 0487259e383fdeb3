package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;

/** Holds a plan or a stage to using each operation of a circuit exactly once. */
final class Checklist {
  private final Circuit circuit;
  private final boolean[] done;

  Checklist(Circuit circuit) {
    this.circuit = circuit;
    done = new boolean[circuit.operations().size()];
  }

  Operation take(int index) {
    if (index < 0 || index >= done.length) {
      throw new WrongPlanException("there is no operation " + index);
    }
    if (done[index]) {
      throw new WrongPlanException("operation " + index + " runs twice");
    }
    done[index] = true;
    return circuit.operation(index);
  }

  void requireAll() {
    for (int index = 0; index < done.length; index++) {
      if (!done[index]) {
        throw new WrongPlanException("operation " + index + " never runs");
      }
    }
  }
}
