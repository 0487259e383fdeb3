package dev.quell.search.beam;

import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.SplittableRandom;

/**
 * How a beam trades the future against the present. Results are flat around the usual values, but
 * the best ones differ from circuit to circuit, so trials vary them.
 *
 * @param strength the cost expected for each unit of distance in a block that is ready
 * @param decay how much less a block counts for each rank that it is further off
 * @param delayWeight the share of a delay on the longest path that is taken to last
 * @param duration how long a site's waiting is charged for; 0 for the unrouted circuit's length
 * @param approach the in-order beam's strength for the block that it is routing
 * @param urgency how much nearer a ready block counts for each layer that must follow it
 */
public record Weights(
    float strength, float decay, float delayWeight, float duration, float approach, float urgency) {
  /** Weights near these. */
  public Weights varied(Tuning tuning, SplittableRandom random) {
    return new Weights(
        (float) (strength * (1 + tuning.draw(Knob.WEIGHT_STRENGTH_SPREAD, random))),
        (float) Math.max(0.3, Math.min(0.9, decay + tuning.draw(Knob.WEIGHT_DECAY_SPREAD, random))),
        (float) (delayWeight * StrictMath.exp(tuning.draw(Knob.WEIGHT_DELAY_SPREAD, random))),
        (float) (duration * StrictMath.exp(tuning.draw(Knob.WEIGHT_DURATION_SPREAD, random))),
        approach,
        urgency);
  }
}
