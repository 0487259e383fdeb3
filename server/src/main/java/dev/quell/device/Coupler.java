package dev.quell.device;

/** An undirected coupler, smaller site first, with the error and time of its native gate. */
public record Coupler(int low, int high, double error, double seconds) {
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

  public static Coupler between(int a, int b, double error, double seconds) {
    return new Coupler(Math.min(a, b), Math.max(a, b), error, seconds);
  }

  public boolean isDead() {
    return error >= 1;
  }
}
