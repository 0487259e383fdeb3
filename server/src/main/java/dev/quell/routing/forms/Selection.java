package dev.quell.routing.forms;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A circuit in which each instruction that came with a definition is either kept or replaced by it.
 * Linear time.
 */
public final class Selection {
  private final Circuit circuit;

  /** The source's index of each operation. */
  private final int[] origins;

  /** By the index of a piece of control flow, its bodies'. */
  private final Map<Integer, List<Selection>> bodies = new HashMap<>();

  public Selection(Circuit source, Predicate<Operation> keep) {
    List<Operation> operations = new ArrayList<>();
    IntList kept = new IntList();
    for (int index = 0; index < source.operations().size(); index++) {
      Operation operation = source.operation(index);
      if (operation.action() instanceof Operation.Opaque opaque && operation.hasDefinition()) {
        if (opaque.isNative() && keep.test(operation)) {
          Operation.Opaque bare = new Operation.Opaque(opaque.name(), true);
          operations.add(new Operation(bare, operation.qubits(), operation.clbits()));
          kept.add(index);
          index += opaque.definitionLength();
        }
      } else {
        operations.add(withSelectedBodies(operations.size(), operation, keep));
        kept.add(index);
      }
    }
    origins = kept.toArray();
    circuit = source.with(operations, source.layers().stream().map(this::selected).toList());
  }

  private Operation withSelectedBodies(int index, Operation operation, Predicate<Operation> keep) {
    if (!(operation.action() instanceof ControlFlow flow)) {
      return operation;
    }
    List<Selection> inner = new ArrayList<>();
    List<Body> selected = new ArrayList<>();
    for (Body body : flow.bodies()) {
      Selection selection = new Selection(body.circuit(), keep);
      inner.add(selection);
      selected.add(new Body(body.id(), selection.circuit));
    }
    bodies.put(index, inner);
    return new Operation(flow.with(selected), operation.qubits(), operation.clbits());
  }

  private int[] selected(int[] layer) {
    return IntStream.of(layer)
        .map(i -> Arrays.binarySearch(origins, i))
        .filter(i -> i >= 0)
        .toArray();
  }

  public Circuit circuit() {
    return circuit;
  }

  /** A plan for {@link #circuit}, with the source's numbers for its operations. */
  Plan forSource(Plan plan) {
    return new Plan(plan.initialLayout(), plan.finalLayout(), forSource(plan.steps()));
  }

  private List<Step> forSource(List<Step> steps) {
    return steps.stream().map(this::forSource).toList();
  }

  private Step forSource(Step step) {
    if (step instanceof Plan.Apply apply) {
      return new Plan.Apply(origins[apply.operation()], step.sites());
    }
    if (step instanceof Plan.FusedSwap fused) {
      return new Plan.FusedSwap(origins[fused.operation()], fused.fusion(), step.sites());
    }
    if (step instanceof Plan.Flow flow) {
      List<Selection> inner = bodies.getOrDefault(flow.operation(), List.of());
      List<List<Step>> renumbered =
          IntStream.range(0, inner.size())
              .mapToObj(i -> inner.get(i).forSource(flow.bodies().get(i)))
              .toList();
      return new Plan.Flow(origins[flow.operation()], renumbered, step.sites());
    }
    return step instanceof Plan.Rewrite rewrite ? forSource(rewrite) : step;
  }

  private Step forSource(Plan.Rewrite rewrite) {
    List<Plan.Gate> gates =
        rewrite.gates().stream()
            .map(
                g ->
                    g.angle() == null
                        ? g
                        : new Plan.Gate(g.gate(), forSource(g.angle()), g.sites()))
            .toList();
    int[] operations = IntStream.of(rewrite.operations()).map(i -> origins[i]).toArray();
    return new Plan.Rewrite(
        operations, rewrite.exits(), gates, forSource(rewrite.phase()), rewrite.sites());
  }

  private Angle forSource(Angle angle) {
    return new Angle(
        angle.constant(),
        angle.terms().stream()
            .map(t -> new Angle.Term(origins[t.operation()], t.parameter(), t.factor()))
            .toList());
  }
}
