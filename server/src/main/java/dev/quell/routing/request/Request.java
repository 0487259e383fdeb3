package dev.quell.routing.request;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.search.tap.TapSettings;
import dev.quell.verify.Requirements;
import dev.quell.work.Effort;
import org.jspecify.annotations.Nullable;

/**
 * A valid circuit to route, as {@code RouteRequest} describes it.
 *
 * @param initialLayout the site of each qubit, or null to have them chosen
 * @param rewrite whether the client can carry out a step that replaces gates
 * @param tap how to run the paper's method, or null for the search
 */
public record Request(
    Device device,
    Circuit circuit,
    int @Nullable [] initialLayout,
    Effort effort,
    Objective objective,
    long seed,
    Translation translation,
    boolean rewrite,
    @Nullable TapSettings tap) {

  /** A request for the search. */
  public Request(
      Device device,
      Circuit circuit,
      int @Nullable [] initialLayout,
      Effort effort,
      Objective objective,
      long seed,
      boolean resynthesis) {
    this(
        device,
        circuit,
        initialLayout,
        effort,
        objective,
        seed,
        Translation.toCx(resynthesis),
        false,
        null);
  }

  /** The same device and options for another circuit. */
  public Request forPart(
      Circuit part, int @Nullable [] start, Effort partEffort, @Nullable TapSettings partTap) {
    return new Request(
        device, part, start, partEffort, objective, seed, translation, false, partTap);
  }

  /** The same circuit on some of the device's couplers, or for another translation. */
  public Request on(Device confined, Translation other) {
    return new Request(
        confined, circuit, initialLayout, effort, objective, seed, other, rewrite, tap);
  }

  /** What the verifier holds a plan against. */
  public Requirements requirements() {
    return new Requirements(circuit, device, initialLayout, translation, mayRewrite());
  }

  public boolean mayRewrite() {
    return rewrite && tap == null && objective != Objective.SWAPS && !translation.keepOrder();
  }
}
