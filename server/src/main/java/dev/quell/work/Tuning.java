package dev.quell.work;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Properties;
import java.util.SplittableRandom;

/**
 * A value for each {@link Knob}. Immutable. It changes how good a plan is and how long it takes to
 * find, but never whether it is right. A hot loop copies what it needs into final fields.
 */
@SuppressWarnings("EnumOrdinal") // The array never outlives its process.
public final class Tuning {
  public static final Tuning USUAL =
      new Tuning(Arrays.stream(Knob.values()).mapToDouble(knob -> knob.usual).toArray());

  /** For benchmarks/tune.py: names a file of lines {@code KNOB=value}. */
  private static final String PROPERTY = "quell.tuning";

  private final double[] values;

  private Tuning(double[] values) {
    this.values = values;
  }

  /** The usual values, unless the property names a file. That is read anew for each call. */
  public static Tuning current() {
    String file = System.getProperty(PROPERTY);
    return file == null ? USUAL : read(Path.of(file));
  }

  /** The usual values, but for those in a file. */
  static Tuning read(Path file) {
    Properties lines = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      lines.load(reader);
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot read the tuning in " + file, failure);
    }
    Tuning tuning = USUAL;
    for (String name : lines.stringPropertyNames()) {
      String value = lines.getProperty(name);
      try {
        tuning = tuning.with(Knob.valueOf(name), Double.parseDouble(value));
      } catch (IllegalArgumentException wrong) {
        throw new IllegalArgumentException(
            "%s: cannot set %s to %s: %s".formatted(file, name, value, wrong.getMessage()), wrong);
      }
    }
    return tuning;
  }

  /** Throws {@link IllegalArgumentException} if the value is out of the knob's range. */
  public Tuning with(Knob knob, double value) {
    if (!(value >= knob.least && value <= knob.most)) { // Negated so that NaN fails too.
      throw new IllegalArgumentException(
          "%s must be from %s to %s".formatted(knob, knob.least, knob.most));
    }
    double[] changed = values.clone();
    changed[knob.ordinal()] = value;
    return new Tuning(changed);
  }

  public double get(Knob knob) {
    return values[knob.ordinal()];
  }

  public float getFloat(Knob knob) {
    return (float) get(knob);
  }

  /** A uniform draw between a knob's value and its negative. */
  public double draw(Knob knob, SplittableRandom random) {
    return random.nextDouble(-get(knob), get(knob));
  }

  /** For a knob that counts something. */
  public int getInt(Knob knob) {
    return (int) Math.round(get(knob));
  }
}
