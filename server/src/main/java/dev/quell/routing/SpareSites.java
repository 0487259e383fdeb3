package dev.quell.routing;

import static dev.quell.plan.Layout.NONE;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.device.Device;
import dev.quell.plan.Chain;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Plan;
import dev.quell.routing.request.Request;
import dev.quell.simplify.Simplified;
import dev.quell.spares.Expansion;
import dev.quell.spares.Recipe;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Gives a circuit with many-controlled gates further qubits, and hides them from its caller again.
 *
 * <p>Qubits without any operation are all in |0>, so it does not matter which of them is where.
 * They serve as spares first, even if a whole layout is given.
 */
final class SpareSites {
  private final Request callers;
  private final Request widened;
  private final BitSet idle = new BitSet();
  private final List<Recipe> recipes;

  SpareSites(Request callers) {
    this.callers = callers;
    Circuit circuit = callers.circuit();
    Device device = callers.device();
    idle.set(0, circuit.qubitCount());
    circuit.operations().forEach(each -> IntStream.of(each.qubits()).forEach(idle::clear));
    IntStream.of(circuit.readAfterwards()).forEach(idle::clear);
    if (!isPlaced()) {
      IntStream.of(callers.ends().entry().qubits()).forEach(idle::clear);
    }
    int busy = circuit.qubitCount() - idle.cardinality();
    int working =
        (int) IntStream.range(0, device.size()).filter(s -> device.site(s).inService()).count();
    int widest =
        circuit.operations().stream()
            .filter(Operation::isAllOnesPhase)
            .mapToInt(operation -> operation.qubits().length)
            .max()
            .orElse(0);
    recipes = Recipe.worthTrying(widest, Math.max(0, working - busy));
    if (recipes.isEmpty()) {
      throw new InvalidInputException(
          "circuit",
          "a gate on %d qubits needs a spare site, but its %d qubits leave none of the %d in service"
              .formatted(widest, busy, working));
    }
    int count =
        Math.max(
            circuit.qubitCount(), busy + recipes.stream().mapToInt(Recipe::spares).max().orElse(0));
    idle.set(circuit.qubitCount(), count);
    int[] start = callers.ends().entry().layout(count);
    idle.stream().forEach(qubit -> start[qubit] = NONE);
    widened = callers.with(circuit.widened(count), start);
  }

  Request request() {
    return widened;
  }

  /** The circuit of {@link #request} by each recipe. */
  List<Simplified> expansions(Runnable checkCancelled) {
    Circuit circuit = widened.circuit();
    int[] spares = idle.stream().toArray();
    return recipes.stream()
        .map(recipe -> Expansion.stageFor(circuit, recipe, spares, checkCancelled))
        .map(stage -> new Simplified(new Chain(circuit).then(stage), List.of(), Pins.none()))
        .toList();
  }

  /** The same steps, with the layouts of the caller's qubits alone. */
  Plan forCaller(Plan plan) {
    int count = callers.circuit().qubitCount();
    if (!isPlaced()) {
      return new Plan(
          Arrays.copyOf(plan.initialLayout(), count),
          Arrays.copyOf(plan.finalLayout(), count),
          plan.steps());
    }
    int[] start = callers.ends().entry().layout(count);
    Layout ends =
        new Layout(callers.device().graph(), Plan.origins(plan.steps(), callers.device().size()));
    return new Plan(start, IntStream.of(start).map(ends::qubitAt).toArray(), plan.steps());
  }

  private boolean isPlaced() {
    return callers.ends().entry().qubits().length == callers.circuit().qubitCount();
  }
}
