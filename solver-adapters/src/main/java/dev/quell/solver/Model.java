package dev.quell.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A mixed-integer linear program to minimise. Variables are numbered as they are added. */
public final class Model {
  /** A variable with finite bounds, so that no model is unbounded. */
  public record Variable(double cost, double lower, double upper, boolean integer) {
    public Variable {
      if (!(Double.isFinite(cost)
          && Double.isFinite(lower)
          && Double.isFinite(upper)
          && lower <= upper)) {
        throw new IllegalArgumentException(
            "a variable needs a finite cost and bounds, got %s in [%s, %s]"
                .formatted(cost, lower, upper));
      }
    }
  }

  /** How a constraint's sum relates to its limit. */
  public enum Sense {
    AT_MOST,
    EXACTLY,
    AT_LEAST
  }

  /** A linear constraint. No variable occurs twice in it. */
  public record Constraint(int[] variables, double[] coefficients, Sense sense, double limit) {
    public double lower() {
      return sense == Sense.AT_MOST ? Double.NEGATIVE_INFINITY : limit;
    }

    public double upper() {
      return sense == Sense.AT_LEAST ? Double.POSITIVE_INFINITY : limit;
    }
  }

  private static final double TOLERANCE = 1e-6;

  private final List<Variable> variables = new ArrayList<>();
  private final List<Constraint> constraints = new ArrayList<>();

  public int add(Variable variable) {
    variables.add(variable);
    return variables.size() - 1;
  }

  public int binary(double cost) {
    return add(new Variable(cost, 0, 1, true));
  }

  /** A variable in [0, 1] that need not be whole. */
  public int fraction(double cost) {
    return add(new Variable(cost, 0, 1, false));
  }

  public void require(Sum sum, Sense sense, double limit) {
    int[] terms = sum.variables();
    if (terms.length > 0 && terms[terms.length - 1] >= variables.size()) {
      throw new IllegalArgumentException("there is no variable " + terms[terms.length - 1]);
    }
    constraints.add(new Constraint(terms, sum.coefficients(), sense, limit));
  }

  public List<Variable> variables() {
    return Collections.unmodifiableList(variables);
  }

  public List<Constraint> constraints() {
    return Collections.unmodifiableList(constraints);
  }

  public double objective(double[] values) {
    double sum = 0;
    for (int v = 0; v < variables.size(); v++) {
      sum += variables.get(v).cost * values[v];
    }
    return sum;
  }

  /** Whether the values meet every bound and constraint, and are whole where they must be. */
  public boolean isFeasible(double[] values) {
    for (int v = 0; v < variables.size(); v++) {
      Variable variable = variables.get(v);
      boolean whole = !variable.integer || Math.abs(values[v] - Math.rint(values[v])) <= TOLERANCE;
      if (!whole || !isWithin(values[v], variable.lower, variable.upper)) {
        return false;
      }
    }
    for (Constraint constraint : constraints) {
      double sum = 0;
      for (int i = 0; i < constraint.variables.length; i++) {
        sum += constraint.coefficients[i] * values[constraint.variables[i]];
      }
      if (!isWithin(sum, constraint.lower(), constraint.upper())) {
        return false;
      }
    }
    return true;
  }

  private static boolean isWithin(double value, double lower, double upper) {
    return value >= lower - TOLERANCE && value <= upper + TOLERANCE;
  }
}
