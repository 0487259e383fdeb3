package dev.quell.routing.flow;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import dev.quell.circuit.StandardGate;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.RouteEstimator;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * What a plan with control flow costs.
 *
 * @param once as if every body ran once, one after another
 * @param withLoops the same, plus the swaps of every further run of a loop
 */
public record FlowEstimate(Estimate once, Estimate withLoops) {
  private static final double MOST_RUNS = 1e4;

  public static FlowEstimate of(
      Device device, Circuit circuit, Plan plan, Translation translation, StopCondition stop) {
    Unrolled unrolled = new Unrolled(new LossModel(device));
    unrolled.add(circuit, plan.steps(), 1);
    Circuit onSites =
        new Circuit(
            device.size(),
            1,
            unrolled.operations,
            List.of(),
            IntStream.of(circuit.readAfterwards()).map(q -> plan.finalLayout()[q]).toArray());
    BlockGraph blocks = new BlockGraph(onSites, translation, stop::checkCancelled);
    int[] inPlace = IntStream.range(0, device.size()).toArray();
    Problem problem = Problem.withEveryCoupler(device, blocks, Objective.LOSS, inPlace, stop);
    Route route = new Route(inPlace, Orders.source(blocks), Layout.empty(blocks.nodeCount()));
    Estimate once =
        new RouteEstimator(problem).estimate(route).plus(0, unrolled.swaps, unrolled.fused, 0);
    int repeats = (int) Math.min(unrolled.repeatedSwaps, 1e8);
    return new FlowEstimate(
        once, once.plus(unrolled.repeatedLoss, repeats, 0, Node.SWAP_GATES * repeats));
  }

  /** A plan as a circuit on the sites that costs the same. It need not compute the same. */
  private static final class Unrolled {
    private static final Operation.Action SWAP = named("swap");
    private static final Operation.Action CX = named("cx");

    private final LossModel model;
    private final List<Operation> operations = new ArrayList<>();
    private int swaps;
    private int fused;
    private double repeatedSwaps;
    private double repeatedLoss;

    Unrolled(LossModel model) {
      this.model = model;
    }

    private static Operation.Action named(String name, double... angles) {
      return new Operation.Named(Objects.requireNonNull(StandardGate.BY_NAME.get(name)), angles);
    }

    void add(Circuit circuit, List<Step> steps, double runs) {
      for (Step step : steps) {
        int[] sites = step.sites();
        if (step instanceof Plan.Apply apply) {
          Operation source = circuit.operation(apply.operation());
          Operation.Action action = source.action() == Fence.EXIT ? Fence.BARRIER : source.action();
          operations.add(new Operation(action, sites, new int[source.isMeasurement() ? 1 : 0]));
        } else if (step instanceof Plan.FusedSwap swap) {
          operations.add(Operation.on(circuit.operation(swap.operation()).action(), sites));
          addSwap(swap.fusion() == Node.Fusion.CANCEL_CX ? CX : SWAP, sites, runs);
          fused++;
        } else if (step instanceof Plan.Swap) {
          addSwap(SWAP, sites, runs);
        } else if (step instanceof Plan.Flow routed) {
          ControlFlow flow = (ControlFlow) circuit.operation(routed.operation()).action();
          operations.add(Operation.on(Fence.BARRIER, sites));
          for (int i = 0; i < flow.bodies().size(); i++) {
            double inside = Math.min(MOST_RUNS, runs * flow.runs());
            add(flow.bodies().get(i).circuit(), routed.bodies().get(i), inside);
            operations.add(Operation.on(Fence.BARRIER, sites));
          }
        } else if (step instanceof Plan.BasisChange u) {
          operations.add(Operation.on(named("u", u.theta(), u.phi(), u.lambda()), sites));
        } else {
          throw new IllegalStateException("cannot price " + step.getClass().getSimpleName());
        }
      }
    }

    private void addSwap(Operation.Action pricedAs, int[] sites, double runs) {
      operations.add(Operation.on(pricedAs, sites));
      swaps++;
      repeatedSwaps += runs - 1;
      int edge = model.device().graph().edge(sites[0], sites[1]);
      repeatedLoss += (runs - 1) * Node.SWAP_GATES * model.gateLoss(edge);
    }
  }
}
