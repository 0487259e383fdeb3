package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import dev.quell.work.StopCondition;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides which stages a circuit goes through, and in which order. See docs/results.md. */
public final class Simplifier {
  /** A tableau takes memory in proportion to the square of this. */
  private static final int MOST_QUBITS = 2048;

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
  public List<Simplified> entrants(Circuit circuit) {
    if (obstacle(circuit) != null) {
      return List.of();
    }
    Simplified plain = new Simplified(circuit);
    Simplified read = output(plain);
    Simplified best = approximated(pairs(read));
    if (promise.onlyResults() && mayRewrite) {
      Simplified tapered = tapered(read);
      if (!tapered.equals(read)) {
        Simplified rough = approximated(tapered);
        // Without its small terms, a Hamiltonian has more symmetries.
        tapered = rough.equals(tapered) ? tapered : tapered(rough);
        best = tapered.twoQubitGates() < best.twoQubitGates() ? tapered : best;
      }
    }
    return best.twoQubitGates() < plain.twoQubitGates() ? List.of(best) : List.of();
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
    if (stop.outOfTime()) {
      return from;
    }
    Stage stage = Tapering.stageFor(from.circuit(), stop::checkCancelled);
    Simplified next = from.then(Tapering.NAME, stage);
    return next.twoQubitGates() < from.twoQubitGates() ? next : from;
  }

  private Simplified approximated(Simplified from) {
    double budget = promise.infidelityBudget();
    if (budget == 0 || stop.outOfTime()) {
      return from;
    }
    Stage stage = SmallAngles.stageFor(from.circuit(), budget, medianError(), stop::checkCancelled);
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
