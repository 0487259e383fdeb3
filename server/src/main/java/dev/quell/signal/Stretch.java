package dev.quell.signal;

import dev.quell.cost.Exposure.Channel;
import dev.quell.cost.Schedule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One site's gates and noise since its last step, gathered so that a path draws only once for them
 * all. Noise among the gates counts by its mean, for each axis that a path may enter with.
 */
final class Stretch {
  private final int site;
  private final double[] decay = new double[3];
  private double pulses;
  private double idleSeconds;
  private double readouts;

  /** The chances up to the latest gate that is known only by its chances; null without one. */
  private double @Nullable [] mixing;

  /** The amplitudes of the gates since. */
  private double[] rotation = Transfers.STILL;

  private boolean turns;

  Stretch(int site) {
    this.site = site;
  }

  void rotate(double[] amplitudes) {
    rotation = turns ? Transfers.times(rotation, amplitudes) : amplitudes;
    turns = true;
  }

  void mix(double[] chances) {
    mixing = Transfers.times(chances(), chances);
    rotation = Transfers.STILL;
    turns = true;
  }

  double[] chances() {
    double[] since = Transfers.squares(rotation);
    return mixing == null ? since : Transfers.times(mixing, since);
  }

  double[] rotation() {
    return rotation;
  }

  void decay(double onAny) {
    for (int axis = 0; axis < 3; axis++) {
      decay[axis] += onAny;
    }
  }

  void decay(double onZ, double across) {
    double[] chances = chances();
    for (int axis = 0; axis < 3; axis++) {
      decay[axis] += across + (onZ - across) * chances[3 * axis + Transfers.Z];
    }
  }

  void count(double morePulses, double moreIdleSeconds, double moreReadouts) {
    pulses += morePulses;
    idleSeconds += moreIdleSeconds;
    readouts += moreReadouts;
  }

  /** Whether it is one rotation, with less noise than this. */
  boolean isPlain(double mostDecay) {
    return mixing == null && Math.max(decay[0], Math.max(decay[1], decay[2])) < mostDecay;
  }

  /** Adds a share of another's noise, as if it were alike on all axes. */
  void share(Stretch other, double share) {
    decay(share * (other.decay[0] + other.decay[1] + other.decay[2]) / 3);
    count(share * other.pulses, share * other.idleSeconds, share * other.readouts);
  }

  void writeNoise(List<Step> steps) {
    if (decay[0] + decay[1] + decay[2] + pulses + idleSeconds + readouts > 0) {
      Channel[] channels = new Channel[decay[0] == decay[1] && decay[1] == decay[2] ? 1 : 3];
      for (int axis = 0; axis < channels.length; axis++) {
        channels[axis] =
            new Channel(site, Schedule.NO_EDGE, decay[axis], pulses, idleSeconds, readouts);
      }
      steps.add(new Step.SiteNoise(site, channels));
    }
  }

  void write(List<Step> steps) {
    writeNoise(steps);
    if (turns) {
      steps.add(Step.Turn.of(site, chances()));
    }
  }
}
