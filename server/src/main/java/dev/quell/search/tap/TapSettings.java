package dev.quell.search.tap;

import dev.quell.solver.Solver;

/**
 * How to build and solve the allocation model, as {@code TapOptions} describes it.
 *
 * @param noiseWeight the paper's λ
 * @param plain whether to solve as the paper does: no start, no fixing and no windows
 */
public record TapSettings(
    Solver solver,
    double noiseWeight,
    int crosstalkRows,
    boolean convexHull,
    int maxMove,
    boolean plain) {

  /** The model has a variable for each qubit, layer and pair of nearby sites. */
  public static final int MOST_QUBITS = 32;

  public static final int MOST_BLOCKS = 1000;

  /** Only a plain model can be this large; any other is cut into windows. */
  public static final int MOST_VARIABLES = 250_000;
}
