package dev.quell.plan;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Plan.Apply;
import dev.quell.plan.Plan.BasisChange;
import dev.quell.plan.Plan.FusedSwap;
import dev.quell.plan.Plan.Rewrite;
import dev.quell.plan.Plan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Carries out a stage of any kind, and turns plans for its output into plans for its input.
 *
 * <p>A plan may part the gates that one of the stage's rewrites wrote. So each of those becomes a
 * rewrite that replaces nothing, and a first step without gates drops all that the stage replaced.
 * Such steps have the input's effect together, and not one by one.
 */
final class ChainLink {
  private static final StandardGate U = Objects.requireNonNull(StandardGate.BY_NAME.get("u"));
  private static final int[] EMPTY = {};

  private final Stage stage;
  private final Circuit output;
  private final List<Rewrite> rewrites = new ArrayList<>();

  /** For each operation of the output, the step that runs it in a plan for the input. */
  private final List<Step> origins = new ArrayList<>();

  ChainLink(Circuit input, Stage stage) {
    this.stage = stage;
    List<Operation> operations = new ArrayList<>(stage.steps().size());
    int[] newIndex = Layout.empty(input.operations().size());
    for (Step step : stage.steps()) {
      if (step instanceof Rewrite rewrite) {
        rewrites.add(rewrite);
        for (Plan.Gate gate : rewrite.gates()) {
          operations.add(Operation.on(gate.action(), gate.sites()));
          origins.add(adding(gate, gate.sites()));
        }
      } else if (step instanceof BasisChange u) {
        operations.add(
            Operation.on(new Operation.Named(U, u.theta(), u.phi(), u.lambda()), u.sites()));
        origins.add(step);
      } else {
        int index = ((Apply) step).operation();
        newIndex[index] = operations.size();
        operations.add(input.operation(index));
        origins.add(step);
      }
    }
    List<int[]> layers =
        input.layers().stream()
            .map(
                layer ->
                    IntStream.of(layer)
                        .map(i -> newIndex[i])
                        .filter(i -> i != Layout.NONE)
                        .toArray())
            .toList();
    output = input.with(operations, layers);
  }

  private static Rewrite adding(Plan.Gate gate, int[] sites) {
    return new Rewrite(
        EMPTY, sites, List.of(new Plan.Gate(gate.gate(), gate.angle(), sites)), Angle.ZERO, sites);
  }

  Stage stage() {
    return stage;
  }

  Circuit output() {
    return output;
  }

  Plan forInput(Plan forOutput) {
    List<Step> steps = new ArrayList<>(forOutput.steps().size());
    if (!rewrites.isEmpty()) {
      int[] replaced =
          rewrites.stream().flatMapToInt(r -> IntStream.of(r.operations())).sorted().toArray();
      Angle.Sum phase = new Angle.Sum();
      rewrites.forEach(rewrite -> phase.add(rewrite.phase(), 1));
      steps.add(new Rewrite(replaced, EMPTY, List.of(), phase.total(), EMPTY));
    }
    for (Step step : forOutput.steps()) {
      if (step instanceof FusedSwap fused && !isKept(fused.operation())) {
        // Only an operation of the input can take a fused swap.
        steps.add(running(fused.operation(), step.sites()));
        steps.add(new Plan.Swap(step.sites()));
      } else {
        steps.add(forInput(step));
      }
    }
    return new Plan(forOutput.initialLayout(), forOutput.finalLayout(), steps);
  }

  private Step forInput(Step step) {
    if (step instanceof Apply apply) {
      return running(apply.operation(), step.sites());
    }
    if (step instanceof FusedSwap fused) {
      return new FusedSwap(oldIndex(fused.operation()), fused.fusion(), step.sites());
    }
    if (step instanceof Plan.Flow flow) {
      return new Plan.Flow(oldIndex(flow.operation()), flow.bodies(), step.sites());
    }
    if (step instanceof Rewrite rewrite) {
      return new Rewrite(
          IntStream.of(rewrite.operations())
              .filter(this::isKept)
              .map(this::oldIndex)
              .sorted()
              .toArray(),
          rewrite.exits(),
          rewrite.gates().stream().map(this::forInput).toList(),
          forInput(rewrite.phase()),
          step.sites());
    }
    return step;
  }

  private Plan.Gate forInput(Plan.Gate gate) {
    Angle angle = gate.angle();
    return angle == null ? gate : new Plan.Gate(gate.gate(), forInput(angle), gate.sites());
  }

  private Angle forInput(Angle angle) {
    Angle.Sum sum = new Angle.Sum();
    sum.add(Angle.of(angle.constant()), 1);
    for (Angle.Term term : angle.terms()) {
      Angle symbol =
          origins.get(term.operation()) instanceof Rewrite added
              ? Objects.requireNonNull(added.gates().get(0).angle())
              : new Angle(
                  0, List.of(new Angle.Term(oldIndex(term.operation()), term.parameter(), 1)));
      sum.add(symbol.times(term.factor()), 1);
    }
    return sum.total();
  }

  private Step running(int operation, int[] sites) {
    Step origin = origins.get(operation);
    if (origin instanceof BasisChange u) {
      return new BasisChange(u.theta(), u.phi(), u.lambda(), sites);
    }
    return origin instanceof Rewrite added
        ? adding(added.gates().get(0), sites)
        : new Apply(oldIndex(operation), sites);
  }

  private boolean isKept(int operation) {
    return origins.get(operation) instanceof Apply;
  }

  private int oldIndex(int kept) {
    return ((Apply) origins.get(kept)).operation();
  }
}
