package dev.quell.states;

import dev.quell.pauli.Tableau;
import dev.quell.pauli.Tableau.QuarterTurn;

/** A cz in another basis: a sign where both qubits are in the -1 state of their axes. */
record Link(int a, int onA, int b, int onB) {
  void appendTo(Tableau tableau) {
    tableau.append(new QuarterTurn(a, onA, a, 0, 1));
    tableau.append(new QuarterTurn(b, onB, b, 0, 1));
    tableau.append(new QuarterTurn(a, onA, b, onB, 3));
  }
}
