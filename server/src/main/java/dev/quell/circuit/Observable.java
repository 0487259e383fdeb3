package dev.quell.circuit;

import java.util.BitSet;
import java.util.List;

/** A sum of Pauli strings that an Estimator will read at a circuit's end. It has a term. */
public record Observable(List<Term> terms) {
  /**
   * One string, which is not the identity. The arrays are never written to.
   *
   * @param paulis an X, Y or Z for each of {@code qubits}
   * @param coefficient not 0
   */
  public record Term(String paulis, int[] qubits, double coefficient) {}

  /** The qubits that some term of some observable acts on. */
  public static BitSet support(List<Observable> observables) {
    BitSet support = new BitSet();
    for (Observable observable : observables) {
      for (Term term : observable.terms) {
        for (int qubit : term.qubits) {
          support.set(qubit);
        }
      }
    }
    return support;
  }
}
