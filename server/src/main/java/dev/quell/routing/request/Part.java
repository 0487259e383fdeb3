package dev.quell.routing.request;

import dev.quell.cost.Objective;

/**
 * A result that has yet to be compared with others.
 *
 * @param margin by what factor it must beat one that only has swaps
 */
public record Part(Result result, double margin) {
  /** With its margin. */
  public double value(Objective objective) {
    return margin * objective.value(result.estimate());
  }
}
