package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A circuit with its nodes in another order, as a circuit of its own that can be routed.
 *
 * <p>The new order is a plan without swaps on the circuit's own interaction graph, so the verifier
 * proves it like any other.
 */
final class Reordering {
  private static final StandardGate U = Objects.requireNonNull(StandardGate.BY_NAME.get("u"));

  private final Circuit source;
  private final Derivation.Stage stage;
  private final List<Plan.Step> steps;

  Reordering(BlockGraph blocks, int[] order, Runnable checkCancelled) {
    source = blocks.circuit();
    int[] inPlace = IntStream.range(0, source.qubitCount()).toArray();
    Route route = new Route(inPlace, order, Layout.empty(order.length));
    Plan plan = PlanWriter.write(blocks, blocks.interactions(), route, checkCancelled);
    stage = new Derivation.Stage(source, blocks.interactions(), plan);
    steps = plan.steps();
  }

  Derivation.Stage stage() {
    return stage;
  }

  /** Its operation {@code i} is step {@code i} of the new order. */
  Circuit circuit() {
    List<Operation> operations = new ArrayList<>(steps.size());
    int[] newIndex = new int[source.operations().size()];
    for (Plan.Step step : steps) {
      if (step instanceof Plan.BasisChange u) {
        operations.add(
            Operation.on(new Operation.Named(U, u.theta(), u.phi(), u.lambda()), u.sites()));
      } else {
        int index = ((Plan.Apply) step).operation();
        newIndex[index] = operations.size();
        operations.add(source.operation(index));
      }
    }
    List<int[]> layers =
        source.layers().stream()
            .map(layer -> IntStream.of(layer).map(i -> newIndex[i]).toArray())
            .toList();
    return source.with(operations, layers);
  }

  /** Turns a plan for {@link #circuit} into the same plan for the source. */
  Plan forSource(Plan plan) {
    List<Plan.Step> renamed = plan.steps().stream().map(this::forSource).toList();
    return new Plan(plan.initialLayout(), plan.finalLayout(), renamed);
  }

  private Plan.Step forSource(Plan.Step step) {
    if (step instanceof Plan.FusedSwap fused) {
      int index = ((Plan.Apply) steps.get(fused.operation())).operation();
      return new Plan.FusedSwap(index, fused.fusion(), step.sites());
    }
    if (step instanceof Plan.Apply apply) {
      Plan.Step original = steps.get(apply.operation());
      return original instanceof Plan.BasisChange u
          ? new Plan.BasisChange(u.theta(), u.phi(), u.lambda(), step.sites())
          : new Plan.Apply(((Plan.Apply) original).operation(), step.sites());
    }
    return step;
  }
}
