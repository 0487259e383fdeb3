package dev.quell.placement;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Prices;
import dev.quell.cost.SiteUse;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import java.util.Arrays;
import java.util.List;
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

  /** A line for some qubits to pass each other on, with this many gates per coupler and qubit. */
  public static Footprint line(Problem problem, int[] qubits, double gatesPerQubit) {
    int length = qubits.length;
    List<int[]> edges = IntStream.range(1, length).mapToObj(i -> new int[] {i - 1, i}).toList();
    double[] gates = new double[length - 1];
    double[] idle = new double[length];
    Arrays.fill(gates, gatesPerQubit * length);
    Arrays.fill(idle, length * problem.model().gateSeconds(0));
    return new Footprint(
        new CouplingGraph(length, edges),
        gates,
        idle,
        problem.prices().qubitUse.meanOf(qubits, length));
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
