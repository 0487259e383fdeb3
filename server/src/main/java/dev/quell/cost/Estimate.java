package dev.quell.cost;

/** What a routed circuit is expected to cost. The four losses add up to {@link #loss}. */
public record Estimate(
    double gateLoss,
    double readoutLoss,
    double waitingLoss,
    double crosstalkLoss,
    int swaps,
    int fusedSwaps,
    int gates,
    int depth,
    double seconds) {

  /** Of a route that the device cannot run, which every objective ranks last. */
  public static final Estimate IMPOSSIBLE =
      new Estimate(
          Double.POSITIVE_INFINITY, 0, 0, 0, Integer.MAX_VALUE, 0, Integer.MAX_VALUE, 0, 0);

  /** The estimated -ln(probability of a run without error). */
  public double loss() {
    return gateLoss + readoutLoss + waitingLoss + crosstalkLoss;
  }

  public Estimate plus(double moreLoss, int moreSwaps, int moreFused, int moreGates) {
    return new Estimate(
        gateLoss + moreLoss,
        readoutLoss,
        waitingLoss,
        crosstalkLoss,
        swaps + moreSwaps,
        fusedSwaps + moreFused,
        gates + moreGates,
        depth,
        seconds);
  }
}
