package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.cost.SiteUse;
import dev.quell.work.Knob;
import java.util.stream.IntStream;

/**
 * Says how much of its usual work a route is still worth.
 *
 * <p>Method: compare its loss with that of a route without swaps or waits, whose gates are all on
 * the best coupler, and whose qubits are read out on the best sites. Unless its blocks merge, no
 * route has less, if all its qubits are read out alike.
 */
public final class Headroom {
  private Headroom() {}

  /** From 0, for a route that is at that bound, to 1. */
  public static double share(Problem problem, Estimate route) {
    if (problem.objective() != Objective.LOSS || problem.blocks().blockCount() == 0) {
      return 1;
    }
    double gap = route.loss() > 0 ? 1 - leastLoss(problem) / route.loss() : 1;
    return Math.max(0, Math.min(1, gap / problem.tuning().get(Knob.PORTFOLIO_HEADROOM)));
  }

  private static double leastGateLoss(LossModel model, int edge) {
    return model.device().coupler(edge).usesSecond()
        ? Math.min(model.gateLoss(edge), model.secondGateLoss(edge))
        : model.gateLoss(edge);
  }

  private static double leastLoss(Problem problem) {
    BlockGraph blocks = problem.blocks();
    int gates =
        IntStream.range(0, blocks.nodeCount())
            .filter(node -> blocks.node(node).matrix() != null)
            .map(block -> Math.min(blocks.node(block).gates(), blocks.node(block).gatesWithSwap()))
            .sum();
    double perGate =
        IntStream.range(0, problem.graph().edgeCount())
            .mapToDouble(edge -> leastGateLoss(problem.model(), edge))
            .min()
            .orElse(0);
    SiteUse meanQubit = problem.prices().qubitUse.meanOf(blocks.activeQubits(), 1);
    return gates * perGate
        + IntStream.range(0, problem.graph().size())
            .mapToDouble(site -> meanQubit.lossOn(0, site))
            .sorted()
            .limit(blocks.activeQubits().length)
            .sum();
  }
}
