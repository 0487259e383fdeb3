package dev.quell.simplify;

import dev.quell.circuit.GateRotations;
import dev.quell.pauli.Pauli;

/**
 * A stabiliser, and a qubit of it that is set aside for it. Some cx gates, one from each of its
 * other qubits, turn the stabiliser into its own axis on that qubit, and clear the qubit of every
 * Pauli that commutes with it. The qubit then only has to be in the right state.
 */
record Encoding(Pauli stabiliser, int qubit, int width) {
  /**
   * What the gates make of a Pauli that commutes with the stabiliser, on states that it holds for.
   */
  Pauli reduce(Pauli pauli) {
    int own = pauli.axisOn(qubit);
    if (own == 0) {
      return pauli;
    }
    Pauli rest = own == flip() ? pauli : pauli.times(stabiliser, 0);
    return rest.times(Pauli.on(width, qubit, rest.axisOn(qubit)), 0);
  }

  /** The axis that the gates apply to the qubit. */
  private int flip() {
    return stabiliser.axisOn(qubit) == GateRotations.X ? GateRotations.Z : GateRotations.X;
  }

  /** Takes the qubit from zero to its state, and then joins it to the others. */
  void write(Ladders out) {
    int own = stabiliser.axisOn(qubit);
    if (Ladders.sign(stabiliser, width) < 0) {
      out.add("x", qubit);
    }
    for (int q = stabiliser.nextQubit(0); q >= 0; q = stabiliser.nextQubit(q + 1)) {
      if (q != qubit) {
        out.turnToZ(q, stabiliser.axisOn(q));
        out.add("cx", q, qubit);
        out.turnFromZ(q, stabiliser.axisOn(q));
      }
    }
    // This takes Z to the qubit's own axis, and X to the flip.
    out.turnFromZ(qubit, own);
  }
}
