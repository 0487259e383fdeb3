package dev.quell.search.pauli;

import java.util.List;
import java.util.SplittableRandom;

/**
 * How the beam trades the future against the present. The best values differ from circuit to
 * circuit, so trials vary them.
 *
 * @param strength of a rotation that is ready
 * @param decay for each rotation that must run before another, one after the other
 * @param fading for each place further back in the agenda
 * @param drift of each row of the frame
 * @param delay the share of a later end to the network that is charged
 * @param lead how many rotations ahead the frame is taken from
 */
public record NetworkWeights(
    float strength, float decay, float fading, float drift, float delay, int lead) {
  private static final int FAR_END = Integer.MAX_VALUE;

  /**
   * For Hamiltonians, whose ladders of cx say nothing; for arithmetic; and for terms that commute.
   */
  static final List<NetworkWeights> STARTS =
      List.of(
          new NetworkWeights(0.45f, 0.8f, 0.95f, 0.07f, 0.8f, FAR_END),
          new NetworkWeights(0.4f, 0.6f, 0.93f, 0.25f, 0.5f, 4),
          new NetworkWeights(0.7f, 0.6f, 0.88f, 0.5f, 0.5f, FAR_END));

  /** Whether to price edges on which no ready rotation gains. Hamiltonians do as well without. */
  boolean explores() {
    return lead != FAR_END;
  }

  NetworkWeights varied(SplittableRandom random) {
    return new NetworkWeights(
        scaled(strength, 0.35, random),
        Math.min(0.92f, scaled(decay, 0.15, random)),
        Math.min(1, scaled(fading, 0.04, random)),
        scaled(drift, 0.5, random),
        scaled(delay, 0.5, random),
        lead == FAR_END ? lead : Math.max(0, lead + random.nextInt(-3, 4)));
  }

  private static float scaled(float value, double range, SplittableRandom random) {
    return (float) (value * StrictMath.exp(random.nextDouble(-range, range)));
  }
}
