package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;

/** Checks of single fields. Each returns the value, or throws with the field's name and value. */
public final class Checks {
  private static final int LONGEST_QUOTE = 60;

  private Checks() {}

  /** A uint32 above 2^31 arrives as a negative int. */
  public static int index(String field, int value, int count, String things) {
    if (value < 0 || value >= count) {
      throw new InvalidInputException(
          field,
          "%s is out of range; there are %d %s"
              .formatted(Integer.toUnsignedString(value), count, things));
    }
    return value;
  }

  public static int atMost(String field, int value, int limit) {
    if (value < 0 || value > limit) {
      throw new InvalidInputException(
          field, "%s is above the limit of %d".formatted(Integer.toUnsignedString(value), limit));
    }
    return value;
  }

  static double error(String field, double value) {
    return require(value >= 0 && value <= 1, field, value, "is not an error rate in [0, 1]");
  }

  /** The bound keeps sums of times finite in single precision. */
  static double seconds(String field, double value) {
    return require(value >= 0 && value <= 1e6, field, value, "is not a time from 0 to 1e6 seconds");
  }

  public static double positive(String field, double value) {
    return require(value > 0, field, value, "is not positive");
  }

  static double finite(String field, double value) {
    return require(Double.isFinite(value), field, value, "is not a finite number");
  }

  static double require(boolean valid, String field, double value, String problem) {
    if (!valid) {
      throw new InvalidInputException(field, value + " " + problem);
    }
    return value;
  }

  public static void present(String field, boolean present) {
    if (!present) {
      throw new InvalidInputException(field, "is required but not set");
    }
  }

  /** A caller's text, short enough for the header that carries an error. */
  static String quote(String text) {
    return '"'
        + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
        + '"';
  }
}
