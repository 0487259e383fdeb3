package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.device.IdleErrors;
import dev.quell.device.IdleErrors.Decoupling;
import dev.quell.plan.Promise;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Twirling;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.Solver;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.Linearization;
import dev.quell.v1.Method;
import dev.quell.v1.Preserve;
import dev.quell.v1.RouteOptions;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.TapOptions;
import dev.quell.work.Effort;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Checks a route request, apart from its device, and builds the router's for each of its forms. */
public final class RequestReader {
  private final SiteChoice sites;
  private final List<Request> forms = new ArrayList<>();

  public RequestReader(
      RouteRequest message, Device device, Solvers solvers, Runnable checkCancelled) {
    Checks.present("circuit", message.hasCircuit());
    Checks.atMost("alternatives", message.getAlternativesCount(), Limits.ALTERNATIVES);
    Circuit circuit = CircuitReader.read(message.getCircuit(), device, checkCancelled);
    RouteOptions options = message.getOptions();
    if (options.getMethod() == Method.UNRECOGNIZED) {
      throw unknown("method", options.getMethodValue());
    }
    IdleErrors idle = device.idleErrors();
    Device priced = idle.any() ? device.with(idle.expecting(decoupling(options))) : device;
    sites = new SiteChoice(message, Twirling.usable(priced, circuit), circuit.qubitCount());
    sites.requireRoom(circuit, message.getCircuit().getOwnQubitsList());
    forms.add(
        new Request(
                sites.device(),
                circuit,
                sites.start(),
                effort(options),
                objective(options),
                options.getSeed(),
                translation(options, device),
                options.getRewrite(),
                options.getMethod() == Method.METHOD_TAP ? tap(options, solvers) : null)
            .promising(promise(options)));
    requireSparesAreAllowed(circuit);
    message.getAlternativesList().forEach(other -> addAlternative(other, checkCancelled));
  }

  private void requireSparesAreAllowed(Circuit circuit) {
    if (circuit.anywhere(Operation::isAllOnesPhase)
        && (!forms.get(0).promise().onlyResults() || circuit.hasControlFlow())) {
      throw new InvalidInputException(
          "circuit", "has an all_ones_phase, which needs PRESERVE_RESULTS and no control flow");
    }
  }

  private void addAlternative(dev.quell.v1.Circuit message, Runnable checkCancelled) {
    Request first = forms.get(0);
    try {
      if (message.getQubitCount() != first.circuit().qubitCount()) {
        throw new InvalidInputException(
            "circuit.qubit_count",
            "%s is not the first form's %d"
                .formatted(
                    Integer.toUnsignedString(message.getQubitCount()),
                    first.circuit().qubitCount()));
      }
      Circuit circuit = CircuitReader.read(message, first.device(), checkCancelled);
      if (circuit.observables().size() != first.circuit().observables().size()) {
        throw new InvalidInputException(
            "circuit.observables",
            "there are %d, but the first form has %d"
                .formatted(circuit.observables().size(), first.circuit().observables().size()));
      }
      requireSparesAreAllowed(circuit);
      sites.requireRoom(circuit, message.getOwnQubitsList());
      forms.add(first.with(circuit, sites.start()));
    } catch (InvalidInputException problem) {
      String name = "alternatives[" + (forms.size() - 1) + "]";
      throw new InvalidInputException(
          problem.field().replaceFirst("^circuit", name), problem.problem());
    }
  }

  /** The circuit, and then its alternatives. */
  public List<Request> forms() {
    return forms;
  }

  /** A refusal by the router, under the name of the field that caused it. */
  public InvalidInputException explained(InvalidInputException misfit) {
    return sites.explained(misfit);
  }

  private static Promise promise(RouteOptions options) {
    if (options.getPreserve() == Preserve.UNRECOGNIZED) {
      throw unknown("preserve", options.getPreserveValue());
    }
    double budget = options.getInfidelityBudget();
    Checks.require(
        budget >= 0 && budget < 1, "options.infidelity_budget", budget, "is not in [0, 1)");
    return new Promise(options.getPreserve() == Preserve.PRESERVE_RESULTS, budget);
  }

  private static Translation translation(RouteOptions options, Device device) {
    GateFamily main = GateFamily.of(device.mainGate());
    GateFamily second = device.secondGate().isEmpty() ? main : GateFamily.of(device.secondGate());
    return new Translation(
        options.getResynthesis(), options.getKeepOrder(), main, second, options.getRewriteBodies());
  }

  private static TapSettings tap(RouteOptions options, Solvers solvers) {
    TapOptions tap = options.getTap();
    double weight =
        tap.hasNoiseWeight()
            ? tap.getNoiseWeight()
            : objective(options) == Objective.LOSS ? 0.5 : 0;
    Checks.require(
        weight >= 0 && weight <= 1, "options.tap.noise_weight", weight, "is not in [0, 1]");
    int rows =
        tap.hasCrosstalkRows()
            ? Checks.atMost("options.tap.crosstalk_rows", tap.getCrosstalkRows(), Integer.MAX_VALUE)
            : 10;
    int maxMove =
        tap.hasMaxMove()
            ? Checks.atMost("options.tap.max_move", tap.getMaxMove(), Limits.SITES)
            : 3;
    if (tap.getLinearization() == Linearization.UNRECOGNIZED) {
      throw unknown("tap.linearization", tap.getLinearizationValue());
    }
    return new TapSettings(
        solver("options.solver", options.getSolver(), solvers).get(),
        weight,
        rows,
        tap.getLinearization() != Linearization.LINEARIZATION_MCCORMICK,
        maxMove,
        tap.getPlain());
  }

  /** A named solver is loaded at once, so that asking for one that cannot run always fails. */
  public static Supplier<Solver> solver(String field, String name, Solvers solvers) {
    if (name.isEmpty()) {
      return solvers::preferred;
    }
    if (!Solvers.NAMES.contains(name)) {
      throw new InvalidInputException(
          field, Checks.quote(name) + " is not one of " + Solvers.NAMES);
    }
    Solver named = solvers.named(name);
    return () -> named;
  }

  public static double timeLimit(RouteOptions options) {
    return options.hasTimeLimitSeconds()
        ? Checks.positive("options.time_limit_seconds", options.getTimeLimitSeconds())
        : Double.POSITIVE_INFINITY;
  }

  private static Effort effort(RouteOptions options) {
    return switch (options.getEffort()) {
      case EFFORT_FAST -> Effort.FAST;
      case EFFORT_UNSPECIFIED, EFFORT_DEFAULT -> Effort.DEFAULT;
      case EFFORT_THOROUGH -> Effort.THOROUGH;
      case UNRECOGNIZED -> throw unknown("effort", options.getEffortValue());
    };
  }

  private static Decoupling decoupling(RouteOptions options) {
    return switch (options.getDecoupling()) {
      case DECOUPLING_UNSPECIFIED -> Decoupling.NONE;
      case DECOUPLING_AUTO -> Decoupling.AUTO;
      case DECOUPLING_UNIFORM -> Decoupling.UNIFORM;
      case DECOUPLING_STAGGERED -> Decoupling.STAGGERED;
      case UNRECOGNIZED -> throw unknown("decoupling", options.getDecouplingValue());
    };
  }

  private static Objective objective(RouteOptions options) {
    return switch (options.getObjective()) {
      case OBJECTIVE_UNSPECIFIED, OBJECTIVE_LOSS -> Objective.LOSS;
      case OBJECTIVE_GATES -> Objective.GATES;
      case OBJECTIVE_SWAPS -> Objective.SWAPS;
      case UNRECOGNIZED -> throw unknown("objective", options.getObjectiveValue());
    };
  }

  private static InvalidInputException unknown(String option, int value) {
    return new InvalidInputException(
        "options." + option, value + " is not a value that this server knows");
  }
}
