package dev.quell.verify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The circuit that some stages have made, and what each of its operations is to the caller.
 *
 * <p>The router takes a finished plan back through the stages, and adds up symbols. This goes
 * forwards, and binds the caller's symbols to the values of {@link Symbols}. Linear time.
 */
final class Lineage {
  private static final StandardGate U = Objects.requireNonNull(StandardGate.BY_NAME.get("u"));

  private sealed interface Origin {}

  private record Callers(int operation) implements Origin {}

  private record Turned(Plan.BasisChange change) implements Origin {}

  private record Written(StandardGate gate, @Nullable Angle bound) implements Origin {}

  private final Circuit circuit;
  private final List<Origin> origins;

  /** For each stage with rewrites, the caller's step that drops what those replaced. */
  private final List<Step> drops;

  private Lineage(Circuit circuit, List<Origin> origins, List<Step> drops) {
    this.circuit = circuit;
    this.origins = origins;
    this.drops = drops;
  }

  static Lineage of(Circuit callers) {
    return new Lineage(
        callers,
        IntStream.range(0, callers.operations().size()).<Origin>mapToObj(Callers::new).toList(),
        List.of());
  }

  Circuit circuit() {
    return circuit;
  }

  boolean hasRewrites() {
    return !drops.isEmpty();
  }

  /** The steps must keep to {@link StageRules}. */
  Lineage after(List<Step> steps) {
    List<Operation> operations = new ArrayList<>();
    List<Origin> next = new ArrayList<>();
    List<Plan.Rewrite> rewrites = new ArrayList<>();
    for (Step step : steps) {
      if (step instanceof Plan.Apply apply) {
        operations.add(circuit.operation(apply.operation()));
        next.add(origins.get(apply.operation()));
      } else if (step instanceof Plan.BasisChange u) {
        operations.add(named(U, step.sites(), u.theta(), u.phi(), u.lambda()));
        next.add(new Turned(u));
      } else if (step instanceof Plan.Rewrite rewrite) {
        rewrites.add(rewrite);
        for (Plan.Gate gate : rewrite.gates()) {
          Angle angle = gate.angle();
          operations.add(
              angle == null
                  ? named(gate.gate(), gate.sites())
                  : named(
                      gate.gate(),
                      gate.sites(),
                      angle.terms().isEmpty() ? angle.constant() : Double.NaN));
          next.add(new Written(gate.gate(), bound(angle)));
        }
      }
    }
    List<Step> allDrops = new ArrayList<>(drops);
    if (!rewrites.isEmpty()) {
      int[] replaced = callers(rewrites.stream().flatMapToInt(r -> IntStream.of(r.operations())));
      double phase = rewrites.stream().mapToDouble(rewrite -> value(rewrite.phase())).sum();
      allDrops.add(new Plan.Rewrite(replaced, new int[0], List.of(), Angle.of(phase)));
    }
    return new Lineage(circuit.with(operations, List.of()), next, allDrops);
  }

  private static Operation named(StandardGate gate, int[] qubits, double... angles) {
    return Operation.on(new Operation.Named(gate, angles), qubits);
  }

  /** What a replayed plan for {@link #circuit} is to the caller, with every angle bound. */
  Plan forCaller(Plan plan) {
    List<Step> steps = new ArrayList<>(drops);
    for (Step step : plan.steps()) {
      int[] sites = step.sites();
      if (step instanceof Plan.Apply apply) {
        steps.add(run(origins.get(apply.operation()), sites));
      } else if (step instanceof Plan.FusedSwap fused) {
        Origin origin = origins.get(fused.operation());
        steps.addAll(
            origin instanceof Callers own
                ? List.of(new Plan.FusedSwap(own.operation, fused.fusion(), sites))
                : List.of(run(origin, sites), new Plan.Swap(sites)));
      } else if (step instanceof Plan.Flow flow) {
        steps.add(
            new Plan.Flow(
                ((Callers) origins.get(flow.operation())).operation, flow.bodies(), sites));
      } else if (step instanceof Plan.Rewrite rewrite) {
        steps.add(
            new Plan.Rewrite(
                callers(IntStream.of(rewrite.operations())),
                rewrite.exits(),
                rewrite.gates().stream()
                    .map(gate -> new Plan.Gate(gate.gate(), bound(gate.angle()), gate.sites()))
                    .toList(),
                Angle.of(value(rewrite.phase())),
                sites));
      } else {
        steps.add(step);
      }
    }
    return new Plan(plan.initialLayout(), plan.finalLayout(), steps);
  }

  private static Step run(Origin origin, int[] sites) {
    if (origin instanceof Turned u) {
      return new Plan.BasisChange(u.change.theta(), u.change.phi(), u.change.lambda(), sites);
    }
    if (origin instanceof Written written) {
      List<Plan.Gate> alone = List.of(new Plan.Gate(written.gate, written.bound, sites));
      return new Plan.Rewrite(new int[0], sites, alone, Angle.ZERO, sites);
    }
    return new Plan.Apply(((Callers) origin).operation, sites);
  }

  /** Those of some operations that are the caller's, in the caller's order. */
  private int[] callers(IntStream operations) {
    return operations
        .map(i -> origins.get(i) instanceof Callers own ? own.operation : -1)
        .filter(i -> i >= 0)
        .sorted()
        .toArray();
  }

  private @Nullable Angle bound(@Nullable Angle angle) {
    return angle == null ? null : Angle.of(value(angle));
  }

  private double value(Angle angle) {
    return angle.constant()
        + angle.terms().stream().mapToDouble(term -> term.factor() * symbol(term)).sum();
  }

  private double symbol(Angle.Term term) {
    int index = term.operation();
    Origin origin = index >= 0 && index < origins.size() ? origins.get(index) : null;
    if (origin instanceof Callers own) {
      return Symbols.value(own.operation, term.parameter());
    }
    if (origin instanceof Written written && written.bound != null && term.parameter() == 0) {
      return written.bound.constant();
    }
    throw new WrongPlanException("operation " + index + " has no such symbol");
  }
}
