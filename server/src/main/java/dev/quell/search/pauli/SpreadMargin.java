package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;

/**
 * By what factor a rewriting must beat the best route with swaps, since its errors reach further
 * than the loss can see. See docs/rewriting.md.
 */
final class SpreadMargin {
  /** For each factor of e by which a network spreads an error. */
  private static final double PER_SPREAD = 0.09;

  private static final double PER_SPREAD_FOR_ESTIMATORS = 0.45;

  private SpreadMargin() {}

  static double of(Rewriting rewriting, Circuit circuit) {
    double perSpread = circuit.readAfterwards().length > 0 ? PER_SPREAD_FOR_ESTIMATORS : PER_SPREAD;
    return 1 + perSpread * StrictMath.log(Math.max(1, rewriting.spread()));
  }
}
