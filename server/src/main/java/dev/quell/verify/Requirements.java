package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.device.Device;
import dev.quell.plan.Promise;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a plan is held against.
 *
 * @param start the site where each qubit must begin, or -1 if it is not pinned; null if none is
 * @param end the same for where each must finish
 */
public record Requirements(
    Circuit circuit,
    Device device,
    int @Nullable [] start,
    int @Nullable [] end,
    Translation translation,
    boolean mayRewrite,
    Promise promise) {
  /** For a plan that keeps the operator, and may finish anywhere. */
  public Requirements(
      Circuit circuit,
      Device device,
      int @Nullable [] start,
      Translation translation,
      boolean mayRewrite) {
    this(circuit, device, start, null, translation, mayRewrite, Promise.OPERATOR);
  }

  static boolean areMet(int @Nullable [] pins, int[] layout) {
    return pins == null
        || (pins.length == layout.length
            && IntStream.range(0, pins.length)
                .allMatch(q -> pins[q] == -1 || pins[q] == layout[q]));
  }
}
