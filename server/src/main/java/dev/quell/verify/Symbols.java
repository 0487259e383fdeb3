package dev.quell.verify;

import dev.quell.circuit.Angle;
import java.util.SplittableRandom;

/** Gives a circuit's unbound angles unrelated values, so that sums of them compare as numbers. */
final class Symbols {
  private Symbols() {}

  /** A multiple of 2^-30, so that sums of them are exact in any order. */
  static double value(int operation, int parameter) {
    return Math.scalb(
        (double) new SplittableRandom(4L * operation + parameter).nextInt(1 << 28, 1 << 30), -30);
  }

  static double value(Angle angle) {
    return angle.constant()
        + angle.terms().stream()
            .mapToDouble(term -> term.factor() * value(term.operation(), term.parameter()))
            .sum();
  }
}
