package dev.quell.search;

import com.google.common.math.DoubleMath;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Divides some work among the trials of a {@link Population}.
 *
 * <p>Method: successive halving. A share goes to many narrow starts, whose number and width both
 * grow with the root of that share. Generations then have equal work, and each has half the trials
 * of the last. Every count is even, so that two cores stay busy.
 *
 * @param forStarts the share of the work that goes to starts
 * @param startsPerRoot pairs of starts, for the root of the narrowest trials that it pays for
 * @param narrowest the work of the narrowest trial
 */
public record Halving(double work, double forStarts, double startsPerRoot, double narrowest) {
  /** Trials that run together, and the work of each. */
  public record Batch(int trials, double each) {}

  public Batch starts() {
    double share = forStarts * work;
    int trials = pairs(startsPerRoot * Math.sqrt(share / narrowest), RoundingMode.HALF_UP);
    return new Batch(trials, share / trials);
  }

  /**
   * As many as are wanted, unless the work does not pay for their narrowest pairs; at least one.
   *
   * @param startsPerPair how many starts there are for each pair of trials in the first
   * @param rounding of a number of pairs
   */
  public List<Batch> generations(int wanted, double startsPerPair, RoundingMode rounding) {
    double left = (1 - forStarts) * work;
    int count = (int) Math.max(1, Math.min(wanted, left / (2 * narrowest)));
    int starts = starts().trials;
    return IntStream.range(0, count)
        .map(generation -> pairs(starts / (startsPerPair * (1 << generation)), rounding))
        .mapToObj(trials -> new Batch(trials, left / count / trials))
        .toList();
  }

  private static int pairs(double count, RoundingMode rounding) {
    return 2 * Math.max(1, DoubleMath.roundToInt(count, rounding));
  }
}
