package dev.quell.device;

/**
 * When a chip can start a pulse.
 *
 * @param alignment in ticks; a pulse starts at a multiple of it
 * @param shortestDelay in ticks; only a delay of 0 may be shorter
 */
public record Timing(double tickSeconds, int alignment, int shortestDelay) {
  /** Hides the rounding in a time that is a whole number of ticks. */
  private static final double SLACK = 1e-3;

  /** How many whole ticks fit into a time. */
  public long ticksWithin(double seconds) {
    return (long) Math.floor(seconds / tickSeconds + SLACK);
  }

  /** The nearest number, as a scheduler rounds an instruction's time. */
  public long ticks(double seconds) {
    return Math.round(seconds / tickSeconds);
  }

  public boolean allowsDelay(long ticks) {
    return ticks == 0 || ticks >= Math.max(1, shortestDelay);
  }
}
