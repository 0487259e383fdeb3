package dev.quell.cost;

import java.util.List;
import java.util.Set;

/**
 * The forecast of how much of its observables' signal a circuit keeps.
 *
 * @param whole for all of them together
 * @param each for each of them; none if that was not asked for
 * @param unknownGates the instructions that were taken to scramble, since they came without a
 *     matrix
 */
public record Signal(Share whole, List<Share> each, Exposure exposure, Set<String> unknownGates) {
  /**
   * A share that is kept.
   *
   * @param error the standard error of the sampling
   * @param arrived false if too few paths arrived, so that it is the mean of all paths
   */
  public record Share(double kept, double error, boolean arrived) {
    /** -ln(kept), which adds up over a circuit as a loss does. */
    public double fade() {
      return Math.max(0, -StrictMath.log(kept));
    }
  }
}
