package dev.quell.placement;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Prices;
import dev.quell.cost.SiteUse;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A graph to lay onto the device, with how heavily each part of it is used.
 *
 * @param gates native gates per edge
 * @param idleSeconds per vertex
 * @param use what each vertex runs by itself
 * @param reach per edge, how many steps apart its ends may lie; with 1 it needs a coupler
 */
public record Footprint(
    CouplingGraph shape, double[] gates, double[] idleSeconds, SiteUse use, int[] reach) {
  /** Every edge needs a coupler. */
  public Footprint(CouplingGraph shape, double[] gates, double[] idleSeconds, SiteUse use) {
    this(shape, gates, idleSeconds, use, IntStream.generate(() -> 1).limit(gates.length).toArray());
  }

  /** The circuit's own interactions, with the waiting that it would have without swaps. */
  public static Footprint of(Problem problem) {
    BlockGraph blocks = problem.blocks();
    Prices prices = problem.prices();
    Timeline timeline = new Timeline(problem, Orders.source(blocks), 0);
    double[] gates = new double[blocks.interactions().edgeCount()];
    double[] idle = new double[blocks.qubitCount()];
    Arrays.setAll(idle, qubit -> timeline.timeInUse(qubit) * prices.unitSeconds);
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        gates[blocks.pair(node)] += blocks.node(node).gates();
        idle[blocks.first(node)] -= prices.nodeTime[node] * prices.unitSeconds;
        idle[blocks.second(node)] -= prices.nodeTime[node] * prices.unitSeconds;
      }
    }
    Arrays.setAll(idle, qubit -> Math.max(0, idle[qubit]));
    return new Footprint(blocks.interactions(), gates, idle, prices.qubitUse);
  }

  public Footprint withReach(int[] other) {
    return new Footprint(shape, gates, idleSeconds, use, other);
  }

  boolean isTight(int edge) {
    return reach[edge] == 1;
  }

  /** How many of a vertex's edges need a coupler. */
  int tightDegree(int vertex) {
    return (int) IntStream.of(shape.edges(vertex)).filter(this::isTight).count();
  }
}
