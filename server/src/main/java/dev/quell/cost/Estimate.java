package dev.quell.cost;

import com.google.common.primitives.ImmutableDoubleArray;

/**
 * What a routed circuit is expected to cost. Whatever is in a loop counts for every turn.
 *
 * @param loss the estimated -ln(probability of a run without error)
 * @param parts what that is the sum of, in the order of {@link LossPart}
 */
public record Estimate(
    double loss,
    ImmutableDoubleArray parts,
    int swaps,
    int fusedSwaps,
    int gates,
    int depth,
    double seconds) {

  /** Of a route that the device cannot run, which every objective ranks last. */
  public static final Estimate IMPOSSIBLE = impossible();

  private static Estimate impossible() {
    double[] parts = new double[LossPart.values().length];
    parts[0] = Double.POSITIVE_INFINITY;
    return of(parts, Integer.MAX_VALUE, 0, Integer.MAX_VALUE, 0, 0);
  }

  /** Counts stop at the largest int, which long loops can reach. */
  static Estimate of(
      double[] parts, double swaps, double fusedSwaps, double gates, double depth, double seconds) {
    double loss = 0;
    for (double part : parts) {
      loss += part;
    }
    return new Estimate(
        loss,
        ImmutableDoubleArray.copyOf(parts),
        (int) swaps,
        (int) fusedSwaps,
        (int) gates,
        (int) depth,
        seconds);
  }

  @SuppressWarnings("EnumOrdinal")
  public double part(LossPart part) {
    return parts.get(part.ordinal());
  }
}
