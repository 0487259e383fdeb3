package dev.quell.routing.forms;

import com.google.common.primitives.Ints;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Renumbering;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A circuit in which each instruction that came with a definition is either kept or replaced by it.
 * One of the {@link NarrowGates} has its stand-in until the plan says where it runs. Linear time.
 */
public final class Selection {
  private final Circuit source;
  private final Circuit circuit;

  /** The source's index of each operation. */
  private final int[] origins;

  /** By the index of a piece of control flow, its bodies'. */
  private final Map<Integer, List<Selection>> bodies = new HashMap<>();

  /** {@code keep} is asked of instructions on three or more qubits. */
  public Selection(Circuit source, Predicate<Operation> keep) {
    this.source = source;
    List<Operation> operations = new ArrayList<>();
    IntList kept = new IntList();
    for (int index = 0; index < source.operations().size(); index++) {
      Operation operation = source.operation(index);
      if (operation.action() instanceof Operation.Opaque opaque && operation.hasDefinition()) {
        boolean isNarrow = NarrowGates.includes(operation);
        if (isNarrow || (opaque.isNative() && keep.test(operation))) {
          String name = isNarrow ? NarrowGates.standIn(opaque.name()) : opaque.name();
          Operation.Opaque bare = new Operation.Opaque(name, true, -1, opaque.gate());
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
  Plan forSource(Plan plan, Device device) {
    return new Plan(plan.initialLayout(), plan.finalLayout(), forSource(plan.steps(), device));
  }

  private List<Step> forSource(List<Step> steps, Device device) {
    return steps.stream()
        .flatMap(
            step ->
                step instanceof Plan.Apply apply
                    ? applied(origins[apply.operation()], step.sites(), device)
                    : Stream.of(forSource(step, device)))
        .toList();
  }

  /** An operation of the source or, where a narrow gate is not kept, its definition. */
  private Stream<Step> applied(int index, int[] sites, Device device) {
    Operation gate = source.operation(index);
    Instruction own = device.instruction(gate.instruction());
    if (own == null || !NarrowGates.includes(gate) || NarrowGates.isKept(own, sites)) {
      return Stream.of(new Plan.Apply(index, sites));
    }
    IntUnaryOperator siteOf = qubit -> sites[Ints.indexOf(gate.qubits(), qubit)];
    return IntStream.rangeClosed(
            index + 1, index + ((Operation.Opaque) gate.action()).definitionLength())
        .mapToObj(
            i ->
                new Plan.Apply(
                    i, IntStream.of(source.operation(i).qubits()).map(siteOf).toArray()));
  }

  private Step forSource(Step step, Device device) {
    if (step instanceof Plan.Flow flow) {
      List<Selection> inner = bodies.getOrDefault(flow.operation(), List.of());
      List<List<Step>> renumbered =
          IntStream.range(0, inner.size())
              .mapToObj(i -> inner.get(i).forSource(flow.bodies().get(i), device))
              .toList();
      return new Plan.Flow(origins[flow.operation()], renumbered, step.sites());
    }
    return new Renumbering(origins).of(step);
  }
}
