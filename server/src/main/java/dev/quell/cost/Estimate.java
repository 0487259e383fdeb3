package dev.quell.cost;

import com.google.common.primitives.ImmutableDoubleArray;
import org.jspecify.annotations.Nullable;

/**
 * What a routed circuit is expected to cost. Whatever is in a loop counts for every turn.
 *
 * @param loss the estimated -ln(probability of a run without error)
 * @param parts what that is the sum of, in the order of {@link LossPart}
 * @param signal only from the pricer, for a circuit with observables
 */
public record Estimate(
    double loss,
    ImmutableDoubleArray parts,
    int swaps,
    int fusedSwaps,
    int gates,
    int depth,
    double seconds,
    @Nullable Signal signal) {
  /** With observables, the loss still counts by this much, so that the rest is not neglected. */
  public static final double LOSS_BESIDE_SIGNAL = 0.002;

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
        seconds,
        null);
  }

  public Estimate with(Signal forecast) {
    return new Estimate(loss, parts, swaps, fusedSwaps, gates, depth, seconds, forecast);
  }

  /** What makes one plan quieter than another: its signal if it has one, and else its loss. */
  public double noise() {
    return signal == null ? loss : signal.whole().fade() + LOSS_BESIDE_SIGNAL * loss;
  }

  @SuppressWarnings("EnumOrdinal")
  public double part(LossPart part) {
    return parts.get(part.ordinal());
  }
}
