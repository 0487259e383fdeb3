package dev.quell.placement;

/** The acceptance rule of simulated annealing, without an exponential in the inner loop. */
public final class Metropolis {
  private static final float[] TOLERANCES = new float[4096];

  static {
    for (int i = 0; i < TOLERANCES.length; i++) {
      TOLERANCES[i] = (float) -StrictMath.log((i + 0.5) / TOLERANCES.length);
    }
  }

  private Metropolis() {}

  /** The largest rise in cost to accept at temperature 1, from 12 random bits. */
  public static float tolerance(long bits) {
    return TOLERANCES[(int) bits & 4095];
  }
}
