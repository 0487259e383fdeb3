package dev.quell.search.gadgets;

import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.SplittableRandom;

/**
 * How the beam trades the future against the present. Trials vary them.
 *
 * @param pull for each swap that a gadget's tokens are apart, in gates
 * @param decay of that, for each level that the gadget is beyond those whose turn it is
 * @param delay the share of waiting that is charged
 */
record GadgetWeights(double pull, double decay, double delay) {
  static GadgetWeights usual(Tuning tuning) {
    return new GadgetWeights(
        tuning.get(Knob.GADGET_PULL), tuning.get(Knob.GADGET_DECAY), tuning.get(Knob.GADGET_DELAY));
  }

  GadgetWeights varied(Tuning tuning, SplittableRandom random) {
    return new GadgetWeights(
        pull * StrictMath.exp(tuning.draw(Knob.GADGET_SPREAD, random)),
        StrictMath.pow(decay, StrictMath.exp(tuning.draw(Knob.GADGET_SPREAD, random))),
        delay * StrictMath.exp(tuning.draw(Knob.GADGET_SPREAD, random)));
  }
}
