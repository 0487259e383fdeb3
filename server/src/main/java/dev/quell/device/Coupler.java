package dev.quell.device;

/**
 * An undirected coupler, smaller site first, with the error and time of the device's main two-qubit
 * gate and of its second, such as a fractional rzz.
 *
 * @param secondError NaN where there is no second gate
 */
public record Coupler(
    int low, int high, double error, double seconds, double secondError, double secondSeconds) {
  /** Any block takes at most three of either gate, so beyond this ratio the other always wins. */
  private static final double FAR_NOISIER = 3;

  /** Keeps a gate whose error is given as 0 from ruling out the other. */
  private static final double LEAST_GAIN = 1e-3;

  public Coupler {
    if (low < 0 || low >= high) {
      throw new IllegalArgumentException(
          "coupler needs 0 <= low < high, got (%d, %d)".formatted(low, high));
    }
    if (!(error >= 0 && error <= 1)) { // Negated so that NaN fails too.
      throw new IllegalArgumentException(
          "coupler (%d, %d) needs an error in [0, 1], got %s".formatted(low, high, error));
    }
  }

  public Coupler(int low, int high, double error, double seconds) {
    this(low, high, error, seconds, Double.NaN, 0);
  }

  public static Coupler between(int a, int b, double error, double seconds) {
    return new Coupler(Math.min(a, b), Math.max(a, b), error, seconds);
  }

  public boolean isDead() {
    return error >= 1 && !avoidsMain();
  }

  public boolean avoidsMain() {
    return isFarWorse(error, secondError);
  }

  public boolean avoidsSecond() {
    return isFarWorse(secondError, error);
  }

  public boolean usesSecond() {
    return !Double.isNaN(secondError) && !avoidsSecond();
  }

  private static boolean isFarWorse(double error, double other) {
    return other < 1 && (error >= 1 || error > FAR_NOISIER * other + LEAST_GAIN);
  }
}
