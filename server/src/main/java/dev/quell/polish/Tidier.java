package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.cost.Objective;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.stream.IntStream;

/**
 * Gives each swap of a route the lowest of its three prices.
 *
 * <p>A swap is free, and dropped, if it only changes a layout that nobody has asked for: it moves
 * no pinned qubit, and on both its sites nothing precedes it, or nothing follows it. It is fused if
 * a block on the same two qubits can be moved next to it. Otherwise it costs three gates. One pass
 * in each direction; never adds a gate.
 */
public final class Tidier {
  /** How far along a qubit's blocks to look for one to fuse, so that the time stays linear. */
  private static final int REACH = 256;

  private Tidier() {}

  /** The route must meet the pins. */
  public static Route tidy(Problem problem, Route route) {
    CouplingGraph graph = problem.graph();
    Route forward = withoutLeadingSwaps(problem, route, problem.ends().entry());
    Route backward = withoutLeadingSwaps(problem, forward.reversed(graph), problem.ends().exit());
    return fused(problem, fused(problem, backward).reversed(graph));
  }

  private static Route withoutLeadingSwaps(Problem problem, Route route, Pins pins) {
    CouplingGraph graph = problem.graph();
    BlockGraph blocks = problem.blocks();
    Layout start = new Layout(graph, route.start());
    Layout now = new Layout(graph, route.start());
    boolean[] used = new boolean[graph.size()];
    IntStream.of(pins.qubits()).forEach(qubit -> used[pins.siteOf(qubit)] = true);
    Route.Builder kept = new Route.Builder();
    for (int move = 0; move < route.length(); move++) {
      problem.stop().checkCancelled();
      int node = route.nodes()[move];
      int swap = route.swaps()[move];
      if (swap != NONE) {
        int a = graph.low(swap);
        int b = graph.high(swap);
        boolean saves =
            node == NONE
                || problem.objective() == Objective.SWAPS
                || blocks.node(node).gates() <= blocks.node(node).gatesWithSwap();
        now.swap(swap);
        if (!used[a] && !used[b] && saves) {
          start.swap(swap);
          swap = NONE;
        } else {
          used[a] = used[b] = true;
        }
      }
      if (node != NONE && blocks.isBlock(node)) {
        used[now.siteOf(blocks.first(node))] = used[now.siteOf(blocks.second(node))] = true;
      }
      kept.add(node, swap);
    }
    return kept.from(start.sites());
  }

  /** Postpones a block to a later swap of its qubits if it is in the latest group of both. */
  private static Route fused(Problem problem, Route route) {
    CouplingGraph graph = problem.graph();
    BlockGraph blocks = problem.blocks();
    int[] nodes = route.nodes().clone();
    int[] swaps = route.swaps();
    Layout layout = new Layout(graph, route.start());
    // Each qubit's moves in its latest group, as a list linked from the last.
    int[] latestMove = Layout.empty(blocks.qubitCount());
    int[] latestGroup = Layout.empty(blocks.qubitCount());
    int[] earlierMove = new int[2 * nodes.length];
    for (int move = 0; move < nodes.length; move++) {
      problem.stop().checkCancelled();
      int node = nodes[move];
      if (node != NONE) {
        int[] wires = blocks.node(node).wires();
        int[] groups = blocks.precedence(false).groupsOf(node);
        for (int side = 0; side < wires.length && wires[side] < latestMove.length; side++) {
          int qubit = wires[side];
          latestMove[qubit] = latestGroup[qubit] == groups[side] ? latestMove[qubit] : NONE;
          latestGroup[qubit] = groups[side];
          if (swaps[move] == NONE && blocks.node(node).fusion() != Node.Fusion.NONE) {
            earlierMove[2 * move + side] = latestMove[qubit];
            latestMove[qubit] = 2 * move + side;
          }
        }
      } else {
        int a = layout.qubitAt(graph.low(swaps[move]));
        int b = layout.qubitAt(graph.high(swaps[move]));
        int link = a == NONE || b == NONE ? NONE : latestMove[a];
        for (int tries = 0; link != NONE && tries < REACH; link = earlierMove[link], tries++) {
          int block = nodes[link / 2];
          if (block != NONE
              && blocks.partner(block, a) == b
              && blocks.group(block, b) == latestGroup[b]) {
            nodes[move] = block;
            nodes[link / 2] = NONE;
            break;
          }
        }
      }
      if (swaps[move] != NONE) {
        layout.swap(swaps[move]);
      }
    }
    Route.Builder builder = new Route.Builder();
    for (int move = 0; move < nodes.length; move++) {
      builder.add(nodes[move], swaps[move]);
    }
    return builder.from(route.start());
  }
}
