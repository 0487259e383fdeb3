package dev.quell.search.pauli;

import dev.quell.work.Knob;
import dev.quell.work.Tuning;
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
  static List<NetworkWeights> usual(Tuning tuning) {
    return List.of(
        new NetworkWeights(
            tuning.getFloat(Knob.HAMILTONIAN_STRENGTH),
            tuning.getFloat(Knob.HAMILTONIAN_DECAY),
            tuning.getFloat(Knob.HAMILTONIAN_FADING),
            tuning.getFloat(Knob.HAMILTONIAN_DRIFT),
            tuning.getFloat(Knob.HAMILTONIAN_DELAY),
            FAR_END),
        new NetworkWeights(
            tuning.getFloat(Knob.ARITHMETIC_STRENGTH),
            tuning.getFloat(Knob.ARITHMETIC_DECAY),
            tuning.getFloat(Knob.ARITHMETIC_FADING),
            tuning.getFloat(Knob.ARITHMETIC_DRIFT),
            tuning.getFloat(Knob.ARITHMETIC_DELAY),
            tuning.getInt(Knob.ARITHMETIC_LEAD)),
        new NetworkWeights(
            tuning.getFloat(Knob.DIAGONAL_STRENGTH),
            tuning.getFloat(Knob.DIAGONAL_DECAY),
            tuning.getFloat(Knob.DIAGONAL_FADING),
            tuning.getFloat(Knob.DIAGONAL_DRIFT),
            tuning.getFloat(Knob.DIAGONAL_DELAY),
            FAR_END));
  }

  /** Whether to price edges on which no ready rotation gains. Hamiltonians do as well without. */
  boolean explores() {
    return lead != FAR_END;
  }

  NetworkWeights varied(Tuning tuning, SplittableRandom random) {
    return new NetworkWeights(
        scaled(strength, tuning.draw(Knob.NETWORK_STRENGTH_SPREAD, random)),
        Math.min(0.92f, scaled(decay, tuning.draw(Knob.NETWORK_DECAY_SPREAD, random))),
        Math.min(1, scaled(fading, tuning.draw(Knob.NETWORK_FADING_SPREAD, random))),
        scaled(drift, tuning.draw(Knob.NETWORK_DRIFT_SPREAD, random)),
        scaled(delay, tuning.draw(Knob.NETWORK_DELAY_SPREAD, random)),
        lead == FAR_END ? lead : Math.max(0, lead + random.nextInt(-3, 4)));
  }

  private static float scaled(float value, double logarithm) {
    return (float) (value * StrictMath.exp(logarithm));
  }
}
