package dev.quell.device;

import java.util.List;

/**
 * What turns the phases of a chip's sites while they do nothing.
 *
 * @param zz also of couplers that are dead or not in use, since it needs no gate
 * @param detuningHertz the standard deviation of the sites' frequency errors
 * @param decoupling what a plan's waits will get
 */
public record IdleErrors(List<Zz> zz, double detuningHertz, Decoupling decoupling) {
  public static final IdleErrors NONE = new IdleErrors(List.of(), 0, Decoupling.NONE);

  /** The phase of |11> on two sites turns this many times a second. */
  public record Zz(int low, int high, double hertz) {}

  /** A way to put pulses into waits. */
  public enum Decoupling {
    NONE,
    AUTO,
    UNIFORM,
    STAGGERED
  }

  public boolean any() {
    return !zz.isEmpty() || detuningHertz > 0;
  }

  public IdleErrors expecting(Decoupling other) {
    return new IdleErrors(zz, detuningHertz, other);
  }
}
