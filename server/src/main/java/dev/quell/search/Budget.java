package dev.quell.search;

import dev.quell.circuit.BlockGraph;
import dev.quell.work.Effort;

/**
 * How much work each effort may do on a circuit.
 *
 * <p>The unit is about a microsecond on one core, but every figure is a formula of the problem's
 * size. No clock is read, so the same request does the same work on any machine.
 */
public final class Budget {
  private Budget() {}

  /** What an effort adds to those below it, however easy the circuit is to route. */
  public static double withoutRouting(BlockGraph blocks, Effort effort) {
    double usual = 50_000 + 3_000 * blocks.activeQubits().length;
    return scaled(usual, effort) + (effort == Effort.THOROUGH ? 2e6 : 0);
  }

  /** What an effort makes of the default one's work. */
  public static double scaled(double usual, Effort effort) {
    return switch (effort) {
      case FAST -> 0.1 * usual;
      case DEFAULT -> usual;
      case THOROUGH -> 8 * usual;
    };
  }
}
