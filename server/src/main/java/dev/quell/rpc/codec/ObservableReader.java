package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Observable;
import dev.quell.v1.PauliTerm;
import java.util.ArrayList;
import java.util.List;

/** Checks a circuit's observables. */
final class ObservableReader {
  private ObservableReader() {}

  static List<Observable> read(dev.quell.v1.Circuit circuit) {
    Checks.atMost("circuit.observables", circuit.getObservablesCount(), Limits.OBSERVABLES);
    List<Observable> observables = new ArrayList<>();
    for (dev.quell.v1.Observable message : circuit.getObservablesList()) {
      String field = "circuit.observables[" + observables.size() + "]";
      List<Observable.Term> terms = new ArrayList<>();
      for (int i = 0; i < message.getTermsCount(); i++) {
        try {
          Observable.Term term = term(message.getTerms(i), circuit.getQubitCount());
          if (term.qubits().length > 0 && term.coefficient() != 0) {
            terms.add(term);
          }
        } catch (InvalidInputException problem) {
          throw problem.within(field + ".terms[" + i + "]");
        }
      }
      if (terms.isEmpty()) {
        throw new InvalidInputException(
            field, "is only a multiple of the identity, which has no signal to lose");
      }
      observables.add(new Observable(terms));
    }
    return observables;
  }

  private static Observable.Term term(PauliTerm message, int qubitCount) {
    String paulis = message.getPaulis();
    int[] qubits =
        CircuitReader.distinct(
            "qubits", message.getQubitsCount(), message::getQubits, qubitCount, "qubits");
    if (paulis.length() != qubits.length || !paulis.chars().allMatch(c -> c >= 'X' && c <= 'Z')) {
      throw new InvalidInputException(
          "paulis",
          "%s is not an X, Y or Z for each of %d qubits"
              .formatted(Checks.quote(paulis), qubits.length));
    }
    return new Observable.Term(
        paulis, qubits, Checks.finite("coefficient", message.getCoefficient()));
  }
}
