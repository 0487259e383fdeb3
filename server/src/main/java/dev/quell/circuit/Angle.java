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

  public Angle plus(Angle other) {
    return other.terms.isEmpty()
        ? new Angle(constant + other.constant, terms)
        : sum(List.of(this, other));
  }

  public static Angle sum(List<Angle> angles) {
    double constant = 0;
    Map<Term, Double> factors = new LinkedHashMap<>();
    for (Angle angle : angles) {
      constant += angle.constant;
      angle.terms.forEach(
          t -> factors.merge(new Term(t.operation, t.parameter, 1), t.factor, Double::sum));
    }
    List<Term> terms = new ArrayList<>();
    factors.forEach((t, factor) -> terms.add(new Term(t.operation, t.parameter, factor)));
    terms.removeIf(term -> term.factor == 0);
    return new Angle(constant, terms);
  }
}
