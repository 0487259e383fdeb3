package dev.quell.solver;

import java.util.SortedMap;
import java.util.TreeMap;

/** A linear expression under construction. */
public final class Sum {
  /** Stands for a variable that was left out of a model because it must be 0. */
  public static final int ABSENT = -1;

  private final SortedMap<Integer, Double> terms = new TreeMap<>();

  public Sum plus(double coefficient, int variable) {
    if (variable != ABSENT) {
      terms.merge(variable, coefficient, Double::sum);
    }
    return this;
  }

  public Sum plus(int variable) {
    return plus(1, variable);
  }

  public Sum minus(int variable) {
    return plus(-1, variable);
  }

  public Sum copy() {
    Sum copy = new Sum();
    copy.terms.putAll(terms);
    return copy;
  }

  public boolean isEmpty() {
    return terms.isEmpty();
  }

  int[] variables() {
    return terms.keySet().stream().mapToInt(Integer::intValue).toArray();
  }

  double[] coefficients() {
    return terms.values().stream().mapToDouble(Double::doubleValue).toArray();
  }
}
