package dev.quell.pricing;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Observable;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.StandardGate;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.signal.Forecast;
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
  private static final StandardGate U = Objects.requireNonNull(StandardGate.BY_NAME.get("u"));

  /** The circuit or one body, with its number in the request and how often it runs in all. */
  private record Scope(Circuit circuit, int body, double runs, boolean mayPulse) {}

  private final Schedule schedule;
  private final Lowering lowering;
  private final Runnable checkCancelled;
  private double swaps;
  private double fusedSwaps;

  private Pricer(
      LossModel model,
      @Nullable Translation translation,
      boolean forSignal,
      Runnable checkCancelled) {
    this.checkCancelled = checkCancelled;
    schedule = new Schedule(model, forSignal);
    lowering =
        translation == null ? new AsWritten(schedule) : new Translated(schedule, translation);
  }

  /**
   * With the signal of the circuit's observables, if it has any. Without a translation, the plan's
   * gates are the device's own already, and each observable also gets a figure of its own.
   */
  public static Estimate price(
      LossModel model,
      Circuit circuit,
      Plan plan,
      @Nullable Translation translation,
      Runnable checkCancelled) {
    List<Observable> observables = circuit.observables();
    Pricer pricer =
        new Pricer(model, translation, !observables.isEmpty(), checkCancelled).walk(circuit, plan);
    Estimate estimate = pricer.schedule.estimate(pricer.swaps, pricer.fusedSwaps);
    if (observables.isEmpty()) {
      return estimate;
    }
    Forecast forecast = new Forecast(pricer.schedule, plan.finalLayout(), checkCancelled);
    return estimate.with(
        translation == null ? forecast.ofEach(observables) : forecast.ofWhole(observables));
  }

  /** What {@link #price} reads. */
  public static Schedule schedule(
      LossModel model,
      Circuit circuit,
      Plan plan,
      Translation translation,
      Runnable checkCancelled) {
    return new Pricer(model, translation, false, checkCancelled).walk(circuit, plan).schedule;
  }

  /**
   * The schedule that a device will follow for a compiled circuit. An Estimator reads all qubits
   * after its end, so readouts of different lengths shift nothing.
   */
  static Schedule scheduleAsRun(
      LossModel model, Circuit circuit, Plan plan, Runnable checkCancelled) {
    Pricer pricer = new Pricer(model, null, false, checkCancelled).addReadouts(circuit, plan);
    pricer.schedule.waits().at(-1, -1, false);
    pricer.schedule.fenceOn(Operation.on(Operation.Fence.BARRIER), pricer.everySite());
    return pricer.addSteps(circuit, plan).schedule;
  }

  private Pricer walk(Circuit circuit, Plan plan) {
    return addReadouts(circuit, plan).addSteps(circuit, plan);
  }

  private Pricer addReadouts(Circuit circuit, Plan plan) {
    for (int qubit : circuit.readAfterwards()) {
      schedule.readout(plan.finalLayout()[qubit]);
    }
    return this;
  }

  private Pricer addSteps(Circuit circuit, Plan plan) {
    walk(new Scope(circuit, -1, 1, true), plan.steps(), everySite());
    return this;
  }

  private int[] everySite() {
    return IntStream.range(0, schedule.model().device().size()).toArray();
  }

  private void walk(Scope scope, List<Step> steps, int[] onSites) {
    lowering.finish(onSites);
    for (int i = steps.size() - 1; i >= 0; i--) {
      checkCancelled.run();
      schedule.waits().at(scope.body, i, scope.mayPulse);
      add(scope, steps.get(i));
    }
    lowering.finish(onSites);
    schedule.waits().at(scope.body, -1, scope.mayPulse);
  }

  private void add(Scope scope, Step step) {
    Circuit circuit = scope.circuit;
    double runs = scope.runs;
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
    } else if (step instanceof Plan.BasisChange u) {
      lowering.basisChange(new Operation.Named(U, u.theta(), u.phi(), u.lambda()), sites);
    } else if (step instanceof Plan.Rewrite rewrite) {
      for (int i = rewrite.gates().size() - 1; i >= 0; i--) {
        checkCancelled.run();
        lowering.gate(rewrite.gates().get(i).action(), rewrite.gates().get(i).sites());
      }
    } else if (step instanceof Plan.Flow routed) {
      lowering.finish(sites);
      schedule.controlFlow(
          circuit.operation(routed.operation()), sites, () -> addBodies(scope, routed));
    } else {
      throw new IllegalStateException("cannot price " + step.getClass().getSimpleName());
    }
  }

  private void addBodies(Scope outer, Plan.Flow routed) {
    ControlFlow flow = (ControlFlow) outer.circuit.operation(routed.operation()).action();
    for (int i = flow.bodies().size() - 1; i >= 0; i--) {
      Operation.Body body = flow.bodies().get(i);
      boolean mayPulse = outer.mayPulse && !flow.selfContained();
      Scope scope = new Scope(body.circuit(), body.id(), outer.runs * flow.runs(), mayPulse);
      List<Step> steps = routed.bodies().get(i);
      schedule.repeat(routed.sites(), flow.runs(), () -> walk(scope, steps, routed.sites()));
    }
  }
}
