package dev.quell.routing.request;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Promise;
import dev.quell.search.tap.TapSettings;
import dev.quell.verify.Requirements;
import dev.quell.work.Effort;
import dev.quell.work.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * A valid circuit to route, as {@code RouteRequest} describes it.
 *
 * @param rewrite whether the client can carry out a step that replaces gates
 * @param tap how to run the paper's method, or null for the search
 */
public record Request(
    Device device,
    Circuit circuit,
    Ends ends,
    Effort effort,
    Objective objective,
    long seed,
    Translation translation,
    boolean rewrite,
    @Nullable TapSettings tap,
    Tuning tuning,
    Promise promise) {

  /** With a free exit. The layout is as {@link #initialLayout} returns it. */
  public Request(
      Device device,
      Circuit circuit,
      int @Nullable [] initialLayout,
      Effort effort,
      Objective objective,
      long seed,
      Translation translation,
      boolean rewrite,
      @Nullable TapSettings tap) {
    this(
        device,
        circuit,
        Ends.of(initialLayout, null),
        effort,
        objective,
        seed,
        translation,
        rewrite,
        tap,
        Tuning.current(),
        Promise.OPERATOR);
  }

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

  /** The site of each qubit, or {@link Layout#NONE} to have it chosen; null if all are chosen. */
  public int @Nullable [] initialLayout() {
    return ends.entry().isEmpty() ? null : ends.entry().layout(circuit.qubitCount());
  }

  public Request withEnds(Ends other) {
    return new Request(
        device,
        circuit,
        other,
        effort,
        objective,
        seed,
        translation,
        rewrite,
        tap,
        tuning,
        promise);
  }

  /** For another form of the circuit. */
  public Request with(Circuit form, int @Nullable [] start) {
    Ends own = new Ends(Pins.of(start), ends.exit());
    return new Request(
        device, form, own, effort, objective, seed, translation, rewrite, tap, tuning, promise);
  }

  public Request promising(Promise other) {
    return new Request(
        device, circuit, ends, effort, objective, seed, translation, rewrite, tap, tuning, other);
  }

  public Request at(Effort other) {
    return new Request(
        device, circuit, ends, other, objective, seed, translation, rewrite, tap, tuning, promise);
  }

  /** The same device and options for another circuit, with a free exit. */
  public Request forPart(
      Circuit part, int @Nullable [] start, Effort partEffort, @Nullable TapSettings partTap) {
    return new Request(
        device,
        part,
        Ends.of(start, null),
        partEffort,
        objective,
        seed,
        translation,
        false,
        partTap,
        tuning,
        Promise.OPERATOR);
  }

  /** The same circuit on some of the device's couplers, or for another translation. */
  public Request on(Device confined, Translation other) {
    return new Request(
        confined, circuit, ends, effort, objective, seed, other, rewrite, tap, tuning, promise);
  }

  /** What the verifier holds a plan against. */
  public Requirements requirements() {
    int[] end = ends.exit().isEmpty() ? null : ends.exit().layout(circuit.qubitCount());
    return new Requirements(
        circuit, device, initialLayout(), end, translation, mayRewrite(), promise);
  }

  public boolean mayRewrite() {
    return rewrite && tap == null && objective != Objective.SWAPS && !translation.keepOrder();
  }
}
