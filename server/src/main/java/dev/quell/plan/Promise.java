package dev.quell.plan;

/**
 * What a plan must keep of its circuit.
 *
 * @param onlyResults whether that is only what is read after a start from zero, and not the
 *     operator
 * @param infidelityBudget the estimated infidelity that dropping small rotations may add
 */
public record Promise(boolean onlyResults, double infidelityBudget) {
  public static final Promise OPERATOR = new Promise(false, 0);

  /** Whether it is less than the exact operator. The client then takes a stage's rewrites. */
  public boolean isRelaxed() {
    return onlyResults || infidelityBudget > 0;
  }
}
