package dev.quell.circuit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An angle that is linear in the unbound parameters of a circuit's operations.
 *
 * @param terms no two for one parameter, and none with a factor of 0
 */
public record Angle(double constant, List<Term> terms) {
  public static final Angle ZERO = of(0);

  /** A multiple of one parameter of one operation. */
  public record Term(int operation, int parameter, double factor) {}

  public static Angle of(double constant) {
    return new Angle(constant, List.of());
  }

  /** What a form comes to for the gate at an index. */
  public static Angle of(GateRotations.Linear form, Operation.Gate gate, int operation) {
    double constant = form.constant();
    List<Term> terms = List.of();
    for (int i = 0; i < form.factors().length; i++) {
      double value = ((Operation.Named) gate).angles()[i];
      if (!Double.isNaN(value)) {
        constant += form.factors()[i] * value;
      } else if (form.factors()[i] != 0) {
        terms = new ArrayList<>(terms);
        terms.add(new Term(operation, i, form.factors()[i]));
      }
    }
    return new Angle(constant, terms);
  }

  public Angle times(double factor) {
    return new Angle(
        constant * factor,
        terms.isEmpty()
            ? terms
            : terms.stream()
                .map(t -> new Term(t.operation, t.parameter, t.factor * factor))
                .toList());
  }

  public Angle plus(double more) {
    return new Angle(constant + more, terms);
  }

  /** A running sum, to which adding takes time only for the terms that are added. */
  public static final class Sum {
    private double constant;

    /** By the term with a factor of 1. Most sums have none, and share the empty map. */
    private Map<Term, Double> factors = Map.of();

    public void add(Angle angle, int sign) {
      constant += sign * angle.constant;
      if (factors.isEmpty() && !angle.terms.isEmpty()) {
        factors = new LinkedHashMap<>();
      }
      for (Term term : angle.terms) {
        Term unit = new Term(term.operation, term.parameter, 1);
        if (factors.merge(unit, sign * term.factor, Double::sum) == 0) {
          factors.remove(unit);
        }
      }
    }

    public boolean isSymbolic() {
      return !factors.isEmpty();
    }

    public Angle total() {
      List<Term> terms = new ArrayList<>(factors.size());
      factors.forEach((t, factor) -> terms.add(new Term(t.operation, t.parameter, factor)));
      return new Angle(constant, terms);
    }
  }
}
