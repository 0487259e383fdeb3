package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.routing.request.Request;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.Solver;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.Layout;
import dev.quell.v1.Linearization;
import dev.quell.v1.Method;
import dev.quell.v1.RouteOptions;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.TapOptions;
import dev.quell.work.Effort;
import java.util.BitSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks a route request, apart from its device, and builds the router's. */
public final class RequestReader {
  private RequestReader() {}

  public static Request read(
      RouteRequest message, Device device, Solvers solvers, Runnable checkCancelled) {
    Checks.present("circuit", message.hasCircuit());
    Circuit circuit = CircuitReader.read(message.getCircuit(), device, checkCancelled);
    RouteOptions options = message.getOptions();
    if (options.getMethod() == Method.UNRECOGNIZED) {
      throw unknown("method", options.getMethodValue());
    }
    int[] start =
        message.hasInitialLayout() ? layout(message.getInitialLayout(), circuit, device) : null;
    requireWorkingSites(circuit, device, start);
    return new Request(
        device,
        circuit,
        start,
        effort(options),
        objective(options),
        options.getSeed(),
        translation(options, device),
        options.getRewrite(),
        options.getMethod() == Method.METHOD_TAP ? tap(options, solvers) : null);
  }

  private static Translation translation(RouteOptions options, Device device) {
    GateFamily main = GateFamily.of(device.mainGate());
    GateFamily second = device.secondGate().isEmpty() ? main : GateFamily.of(device.secondGate());
    return new Translation(options.getResynthesis(), options.getKeepOrder(), main, second);
  }

  private static void requireWorkingSites(Circuit circuit, Device device, int @Nullable [] start) {
    BitSet used = circuit.usedQubits();
    long working =
        IntStream.range(0, device.size()).filter(s -> device.site(s).inService()).count();
    if (used.cardinality() > working) {
      throw new InvalidInputException(
          "circuit",
          "uses %d qubits, but only %d sites are in service"
              .formatted(used.cardinality(), working));
    }
    for (int qubit : used.stream().toArray()) {
      if (start != null && !device.site(start[qubit]).inService()) {
        throw new InvalidInputException(
            "initial_layout",
            "puts qubit %d on site %d, which is out of service".formatted(qubit, start[qubit]));
      }
    }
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

  private static int[] layout(Layout layout, Circuit circuit, Device device) {
    String field = "initial_layout.sites";
    if (layout.getSitesCount() != circuit.qubitCount()) {
      throw new InvalidInputException(
          field,
          "has %d entries for %d qubits".formatted(layout.getSitesCount(), circuit.qubitCount()));
    }
    return CircuitReader.distinct(
        field, layout.getSitesCount(), layout::getSites, device.size(), "sites");
  }

  private static Effort effort(RouteOptions options) {
    return switch (options.getEffort()) {
      case EFFORT_FAST -> Effort.FAST;
      case EFFORT_UNSPECIFIED, EFFORT_DEFAULT -> Effort.DEFAULT;
      case EFFORT_THOROUGH -> Effort.THOROUGH;
      case UNRECOGNIZED -> throw unknown("effort", options.getEffortValue());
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
