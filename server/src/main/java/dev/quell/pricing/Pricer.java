package dev.quell.pricing;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.StandardGate;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Prices a finished plan, whichever search or compiler made it. Every estimate that leaves the
 * server is from here; the searches' own prices only steer them.
 *
 * <p>Method: one walk from the last step to the first fills a {@link Schedule}. A loop counts for
 * every turn. Each body of other control flow counts once, between barriers. Time and space are
 * linear in the plan.
 */
public final class Pricer {
  static final Operation.Named SWAP =
      new Operation.Named(Objects.requireNonNull(StandardGate.BY_NAME.get("swap")));

  private final Schedule schedule;
  private final Lowering lowering;
  private final Runnable checkCancelled;
  private double swaps;
  private double fusedSwaps;

  private Pricer(LossModel model, @Nullable Translation translation, Runnable checkCancelled) {
    this.checkCancelled = checkCancelled;
    schedule = new Schedule(model);
    lowering =
        translation == null ? new AsWritten(schedule) : new Translated(schedule, translation);
  }

  /** Without a translation, the plan's gates are the device's own already. */
  public static Estimate price(
      LossModel model,
      Circuit circuit,
      Plan plan,
      @Nullable Translation translation,
      Runnable checkCancelled) {
    Pricer pricer = new Pricer(model, translation, checkCancelled).walk(circuit, plan);
    return pricer.schedule.estimate(pricer.swaps, pricer.fusedSwaps);
  }

  /** What {@link #price} reads. */
  public static Schedule schedule(
      LossModel model,
      Circuit circuit,
      Plan plan,
      Translation translation,
      Runnable checkCancelled) {
    return new Pricer(model, translation, checkCancelled).walk(circuit, plan).schedule;
  }

  private Pricer walk(Circuit circuit, Plan plan) {
    for (int qubit : circuit.readAfterwards()) {
      schedule.readout(plan.finalLayout()[qubit]);
    }
    walk(circuit, plan.steps(), IntStream.range(0, schedule.model().device().size()).toArray(), 1);
    return this;
  }

  private void walk(Circuit circuit, List<Step> steps, int[] onSites, double runs) {
    lowering.finish(onSites);
    for (int i = steps.size() - 1; i >= 0; i--) {
      checkCancelled.run();
      add(circuit, steps.get(i), runs);
    }
    lowering.finish(onSites);
  }

  private void add(Circuit circuit, Step step, double runs) {
    int[] sites = step.sites();
    if (step instanceof Plan.Apply apply) {
      Operation operation = circuit.operation(apply.operation());
      if (operation.action() instanceof Operation.Gate gate) {
        lowering.gate(gate, sites);
      } else {
        lowering.fence(operation, sites);
      }
    } else if (step instanceof Plan.Swap) {
      lowering.gate(SWAP, sites);
      swaps += runs;
    } else if (step instanceof Plan.FusedSwap fused) {
      Operation.Gate gate = (Operation.Gate) circuit.operation(fused.operation()).action();
      lowering.fusedSwap(gate, fused.fusion(), sites);
      swaps += runs;
      fusedSwaps += runs;
    } else if (step instanceof Plan.BasisChange) {
      lowering.basisChange(sites[0]);
    } else if (step instanceof Plan.Rewrite rewrite) {
      for (int i = rewrite.gates().size() - 1; i >= 0; i--) {
        checkCancelled.run();
        lowering.gate(rewrite.gates().get(i).action(), rewrite.gates().get(i).sites());
      }
    } else if (step instanceof Plan.Flow routed) {
      addBodies((ControlFlow) circuit.operation(routed.operation()).action(), routed, runs);
    } else {
      throw new IllegalStateException("cannot price " + step.getClass().getSimpleName());
    }
  }

  private void addBodies(ControlFlow flow, Plan.Flow routed, double runs) {
    lowering.finish(routed.sites());
    for (int i = flow.bodies().size() - 1; i >= 0; i--) {
      Circuit body = flow.bodies().get(i).circuit();
      List<Step> steps = routed.bodies().get(i);
      schedule.repeat(
          routed.sites(), flow.runs(), () -> walk(body, steps, routed.sites(), runs * flow.runs()));
    }
  }
}
