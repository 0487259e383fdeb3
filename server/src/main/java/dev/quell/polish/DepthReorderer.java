package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Precedence;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.MoveCosts;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.work.Knob;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * Reorders the commuting blocks of a route so that qubits wait less.
 *
 * <p>Method: list scheduling. Between two swaps on a site, the blocks of one group may run in any
 * order. Of the moves that are ready, it takes the one that can start first, favouring those with
 * the longest path still to follow. It keeps every swap and gate, and is a heuristic: callers
 * compare the result with the original. O(n log n) for n moves when groups are small.
 */
public final class DepthReorderer {
  private record Entry(double key, int move) implements Comparable<Entry> {
    @Override
    public int compareTo(Entry other) {
      return key == other.key ? move - other.move : Double.compare(key, other.key);
    }
  }

  private final Problem problem;
  private final Route route;
  private final int wireCount;
  private final int[][] wires;
  private final double[] time;
  private final Precedence precedence;
  private final double[] pathToEnd;
  private boolean hasChoices;

  /** The route must place every qubit. It may be a reversed one. */
  public DepthReorderer(Problem problem, Route route) {
    this.problem = problem;
    this.route = route;
    BlockGraph blocks = problem.blocks();
    CouplingGraph graph = problem.graph();
    wireCount = graph.size() + blocks.circuit().clbitCount();
    wires = new int[route.length()][];
    time = new double[route.length()];
    int[][] groups = new int[route.length()][];
    int[] sourceGroup = Layout.empty(wireCount);
    int[] currentGroup = new int[wireCount];
    int groupCount = 0;
    Layout layout = new Layout(graph, route.start());
    MoveCosts costs = new MoveCosts(problem, route);
    for (int move = 0; move < wires.length; move++) {
      problem.stop().checkCancelled();
      int node = route.nodes()[move];
      int swap = route.swaps()[move];
      wires[move] =
          swap == NONE ? wiresOf(node, layout) : new int[] {graph.low(swap), graph.high(swap)};
      groups[move] = new int[wires[move].length];
      for (int side = 0; side < groups[move].length; side++) {
        int wire = wires[move][side];
        int group =
            swap == NONE && !costs.isMerged(move)
                ? blocks.precedence(false).groupsOf(node)[side]
                : NONE;
        boolean joins = group != NONE && group == sourceGroup[wire];
        hasChoices |= joins;
        sourceGroup[wire] = group;
        currentGroup[wire] = joins ? currentGroup[wire] : groupCount++;
        groups[move][side] = currentGroup[wire];
      }
      int edge = costs.edge(move);
      time[move] =
          edge == NONE
              ? problem.prices().nodeTime[node]
              : costs.gates(move) * problem.prices().gateTime[edge];
      if (swap != NONE) {
        layout.swap(swap);
      }
    }
    precedence = Precedence.of(wireCount, wires, groups);
    pathToEnd = pathsToEnd();
  }

  private int[] wiresOf(int node, Layout layout) {
    int qubitCount = problem.blocks().qubitCount();
    int[] placed = problem.blocks().node(node).wires().clone();
    for (int side = 0; side < placed.length; side++) {
      int wire = placed[side];
      placed[side] =
          wire < qubitCount ? layout.siteOf(wire) : problem.graph().size() + wire - qubitCount;
    }
    return placed;
  }

  /** For each move, a lower bound on the time from the start of its groups to the end. */
  private double[] pathsToEnd() {
    double loadWeight = problem.tuning().get(Knob.REORDER_LOAD);
    double[] path = new double[time.length];
    double[] groupTime = new double[precedence.groupCount()];
    for (int move = 0; move < time.length; move++) {
      for (int group : precedence.groupsOf(move)) {
        groupTime[group] += time[move];
      }
    }
    double[] groupPath = new double[precedence.groupCount()];
    for (int move = time.length - 1; move >= 0; move--) {
      double after = 0;
      double load = 0;
      for (int group : precedence.groupsOf(move)) {
        int next = precedence.next(group);
        double afterGroup = next < 0 ? 0 : groupPath[next];
        groupPath[group] = Math.max(groupPath[group], groupTime[group] + afterGroup);
        after = Math.max(after, afterGroup);
        load += groupTime[group];
      }
      for (int group : precedence.groupsOf(move)) {
        groupPath[group] = Math.max(groupPath[group], time[move] + after);
      }
      // Among equals, serve the busiest sites first.
      path[move] = time[move] + after + loadWeight * load;
    }
    return path;
  }

  /** Whether any two moves could trade places. */
  public boolean hasChoices() {
    return hasChoices;
  }

  /**
   * The route in one new order.
   *
   * @param urgency how much earlier a move counts for each unit of time that must follow it
   * @param jitter the largest random error added to that time
   */
  public Route schedule(double urgency, double jitter, SplittableRandom random) {
    double[] clock = new double[wireCount];
    double[] lead = new double[time.length];
    PriorityQueue<Entry> ready = new PriorityQueue<>();
    Precedence.Progress progress =
        precedence.start(
            move -> {
              lead[move] = urgency * (pathToEnd[move] + jitter * random.nextDouble());
              ready.add(new Entry(earliestStart(move, clock) - lead[move], move));
            });
    Route.Builder builder = new Route.Builder();
    while (!ready.isEmpty()) {
      problem.stop().checkCancelled();
      Entry entry = ready.remove();
      int move = entry.move;
      double start = earliestStart(move, clock);
      if (start - lead[move] > entry.key) {
        ready.add(new Entry(start - lead[move], move));
        continue;
      }
      for (int wire : wires[move]) {
        clock[wire] = start + time[move];
      }
      builder.add(route.nodes()[move], route.swaps()[move]);
      progress.complete(move);
    }
    return builder.from(route.start());
  }

  private double earliestStart(int move, double[] clock) {
    double start = 0;
    for (int wire : wires[move]) {
      start = Math.max(start, clock[wire]);
    }
    return start;
  }
}
