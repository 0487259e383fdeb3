package dev.quell.tokenswap;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import dev.quell.plan.Layout;
import java.util.Arrays;

/**
 * Finds swaps that take every qubit from one layout to another.
 *
 * <p>Method: draw an arrow from each site to the neighbours that would bring its qubit closer to
 * its goal, and follow arrows. A cycle is rotated, which helps every qubit on it. A dead end is an
 * empty site or a qubit at its goal, and is swapped with the site before it. Among equal choices it
 * takes the cheapest: the pair that helps each other, the arrow to follow, and the edge of a cycle
 * to leave out.
 *
 * <p>Guarantee: at most twice the qubits' total distance, so at most four times the fewest swaps.
 * O(swaps · edges) time. Deterministic.
 *
 * <p>Source: Miltzow et al., "Approximation and hardness of token swapping", ESA 2016.
 */
public final class TokenSwapper {
  private final CouplingGraph graph;
  private final Hops hops;
  private final double[] cost;

  /** {@code cost} prices a swap on each edge; one of infinite cost is never used. */
  public TokenSwapper(CouplingGraph graph, double[] cost) {
    this.graph = graph;
    this.cost = cost;
    hops = new Hops(graph, edge -> Double.isFinite(cost[edge]));
  }

  /** Whether the usable edges connect each qubit's two sites. */
  public boolean canReach(int[] from, int[] to) {
    for (int qubit = 0; qubit < from.length; qubit++) {
      if (from[qubit] != NONE && hops.between(to[qubit], from[qubit]) == Hops.UNREACHABLE) {
        return false;
      }
    }
    return true;
  }

  /** The edges to swap, in order. A qubit without a site in {@code from} is ignored. */
  public int[] swaps(int[] from, int[] to) {
    if (!canReach(from, to)) {
      throw new IllegalArgumentException("some qubit cannot reach its goal");
    }
    Layout layout = new Layout(graph, from);
    IntList swaps = new IntList();
    for (int[] next = nextSwaps(layout, to); next.length > 0; next = nextSwaps(layout, to)) {
      for (int edge : next) {
        layout.swap(edge);
        swaps.add(edge);
      }
    }
    return swaps.toArray();
  }

  private boolean isArrow(Layout layout, int[] goal, int edge, int from) {
    int qubit = layout.qubitAt(from);
    int to = graph.low(edge) + graph.high(edge) - from;
    return qubit != NONE
        && Double.isFinite(cost[edge])
        && hops.between(goal[qubit], to) < hops.between(goal[qubit], from);
  }

  private int[] nextSwaps(Layout layout, int[] goal) {
    int mutual = NONE;
    int cheapest = NONE;
    int tail = NONE;
    for (int edge = 0; edge < graph.edgeCount(); edge++) {
      boolean up = isArrow(layout, goal, edge, graph.low(edge));
      boolean down = isArrow(layout, goal, edge, graph.high(edge));
      if (up && down && (mutual == NONE || cost[edge] < cost[mutual])) {
        mutual = edge;
      }
      if ((up || down) && (cheapest == NONE || cost[edge] < cost[cheapest])) {
        cheapest = edge;
        tail = up ? graph.low(edge) : graph.high(edge);
      }
    }
    if (mutual != NONE) {
      return new int[] {mutual};
    }
    return cheapest == NONE ? new int[0] : walk(layout, goal, tail);
  }

  private int[] walk(Layout layout, int[] goal, int start) {
    int[] visitedAt = Layout.empty(graph.size());
    IntList path = new IntList();
    int site = start;
    while (visitedAt[site] == NONE) {
      visitedAt[site] = path.size();
      int best = NONE;
      for (int edge : graph.edges(site)) {
        best =
            isArrow(layout, goal, edge, site) && (best == NONE || cost[edge] < cost[best])
                ? edge
                : best;
      }
      if (best == NONE) {
        return new int[] {path.get(path.size() - 1)};
      }
      path.add(best);
      site = graph.low(best) + graph.high(best) - site;
    }
    return rotation(Arrays.copyOfRange(path.toArray(), visitedAt[site], path.size()));
  }

  /** Swapping all but one edge of a cycle, against its arrows, moves each qubit one step along. */
  private int[] rotation(int[] cycle) {
    int dearest = 0;
    for (int i = 1; i < cycle.length; i++) {
      dearest = cost[cycle[i]] > cost[cycle[dearest]] ? i : dearest;
    }
    int[] swaps = new int[cycle.length - 1];
    for (int i = 0; i < swaps.length; i++) {
      swaps[i] = cycle[Math.floorMod(dearest - 1 - i, cycle.length)];
    }
    return swaps;
  }
}
