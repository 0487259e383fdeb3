package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import dev.quell.states.FinalClifford;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides which stages a circuit goes through, and in which order. See docs/results.md. */
public final class Simplifier {
  /** A tableau takes memory in proportion to the square of this. */
  private static final int MOST_QUBITS = 2048;

  /** Rotations that are this much shorter make a better Pauli network, even with longer ladders. */
  private static final double SHORTER = 0.9;

  private static final double LONGER = 1.5;

  /** The share of gates that a final Clifford must get below, as its new ones ignore the chip. */
  private static final double FOLDED = 0.9;

  private final Promise promise;
  private final Device device;
  private final boolean mayRewrite;
  private final StopCondition stop;

  /** Without {@code mayRewrite}, gates are only dropped or made smaller where they stand. */
  public Simplifier(Promise promise, Device device, boolean mayRewrite, StopCondition stop) {
    this.promise = promise;
    this.device = device;
    this.mayRewrite = mayRewrite;
    this.stop = stop;
  }

  /** Why no stage can take a circuit; null if they can. */
  public static @Nullable String obstacle(Circuit circuit) {
    if (circuit.hasControlFlow()) {
      return "it has control flow";
    }
    return circuit.qubitCount() > MOST_QUBITS
        ? "it has more than " + MOST_QUBITS + " qubits"
        : null;
  }

  /** The simpler circuits that are worth routing, beside the circuit itself. */
  public List<Simplified> entrants(Simplified plain) {
    if (obstacle(plain.circuit()) != null) {
      return List.of();
    }
    Simplified read = output(plain);
    List<Simplified> entrants = new ArrayList<>(byInput(plain, read));
    if (promise.onlyResults() && mayRewrite && !stop.outOfTime()) {
      Stage stage = FinalClifford.stageFor(read.circuit(), stop::checkCancelled);
      Simplified folded = read.then(FinalClifford.NAME, stage);
      if (folded.twoQubitGates() < FOLDED * read.twoQubitGates()) {
        entrants.add(folded);
      }
    }
    return entrants;
  }

  private List<Simplified> byInput(Simplified plain, Simplified read) {
    Simplified inPlace = approximated(pairs(read));
    List<Simplified> untapered =
        inPlace.twoQubitGates() < plain.twoQubitGates() ? List.of(inPlace) : List.of();
    Simplified exact = promise.onlyResults() && mayRewrite ? tapered(read) : read;
    if (exact.equals(read)) {
      return untapered;
    }
    Simplified rough = approximated(exact);
    // Without its small terms, a Hamiltonian has more symmetries.
    Simplified tapered = rough.equals(exact) ? exact : tapered(rough);
    if (tapered.twoQubitGates() < inPlace.twoQubitGates()
        || inPlace.twoQubitGates() > SHORTER * read.twoQubitGates()) {
      return List.of(tapered);
    }
    return tapered.twoQubitGates() < LONGER * inPlace.twoQubitGates()
        ? List.of(inPlace, tapered)
        : untapered;
  }

  private Simplified output(Simplified from) {
    return promise.onlyResults() && !stop.outOfTime()
        ? from.then(LightCone.NAME, LightCone.stageFor(from.circuit(), stop::checkCancelled))
        : from;
  }

  private Simplified pairs(Simplified from) {
    return promise.onlyResults() && !stop.outOfTime()
        ? from.then(KnownPairs.NAME, KnownPairs.stageFor(from.circuit(), stop::checkCancelled))
        : from;
  }

  private Simplified tapered(Simplified from) {
    Tapering.Offer offer =
        stop.outOfTime() ? null : Tapering.offerFor(from.circuit(), stop::checkCancelled);
    if (offer == null) {
      return from;
    }
    Simplified next = from.then(Tapering.NAME, offer.stage());
    double most = (offer.share() < SHORTER ? LONGER : 1) * from.twoQubitGates();
    return next.twoQubitGates() < most ? next : from;
  }

  private Simplified approximated(Simplified from) {
    if (promise.infidelityBudget() == 0 || stop.outOfTime()) {
      return from;
    }
    Stage stage =
        SmallAngles.stageFor(from.circuit(), promise, medianError(), stop::checkCancelled);
    return stage == null ? from : output(from.then(SmallAngles.NAME, stage));
  }

  private double medianError() {
    double[] errors =
        device.couplers().stream()
            .mapToDouble(Coupler::error)
            .filter(e -> e < 1)
            .sorted()
            .toArray();
    return errors.length == 0 ? 0 : errors[errors.length / 2];
  }
}
