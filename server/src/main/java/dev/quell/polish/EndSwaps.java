package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.device.CouplingGraph;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.tokenswap.TokenSwapper;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes any route begin and end where its problem says, so that a search need not.
 *
 * <p>Method: token swapping takes the pinned qubits from where the route ends to their sites at the
 * exit, and free qubits make way. The entry is the exit of the reversed route. A pinned qubit that
 * is in no block first gets the free site that is nearest to its own. Thread-safe.
 */
final class EndSwaps {
  private final Problem problem;
  private final CouplingGraph graph;
  private final TokenSwapper anywhere;
  private final TokenSwapper avoidingNoise;

  EndSwaps(Problem problem) {
    this.problem = problem;
    graph = problem.graph();
    anywhere = swapper(Integer.MAX_VALUE);
    avoidingNoise = swapper(1);
  }

  private TokenSwapper swapper(int mostSteps) {
    return new TokenSwapper(
        graph,
        IntStream.range(0, graph.edgeCount())
            .mapToDouble(
                edge ->
                    problem.distances().edgeSteps[edge] <= mostSteps
                        ? problem.distances().edgeCost[edge]
                        : Double.POSITIVE_INFINITY)
            .toArray());
  }

  /**
   * The route with both ends met, in which only pinned and interacting qubits have a site. Null if
   * it lies in a part of the device that a pinned qubit cannot reach.
   */
  @Nullable Route addTo(Route route) {
    Ends ends = problem.ends();
    if (ends.areFree()) {
      return route;
    }
    int[] start = Layout.empty(route.start().length);
    for (int qubit : problem.blocks().activeQubits()) {
      start[qubit] = route.start()[qubit];
    }
    Route entered = closed(route.startingFrom(start).reversed(graph), ends.entry());
    return entered == null ? null : closed(entered.reversed(graph), ends.exit());
  }

  /** The route, and then swaps that take the qubits to their pins. */
  @Nullable Route closed(Route route, Pins pins) {
    if (pins.isEmpty()) {
      return route;
    }
    Layout end = new Layout(graph, route.end(graph));
    for (int qubit : pins.qubits()) {
      if (end.siteOf(qubit) == NONE && end.qubitAt(pins.siteOf(qubit)) == NONE) {
        end.put(qubit, pins.siteOf(qubit));
      }
    }
    int[] from = Layout.empty(route.start().length);
    for (int qubit : pins.qubits()) {
      from[qubit] = end.siteOf(qubit) != NONE ? end.siteOf(qubit) : nearestFree(end, qubit, pins);
      if (from[qubit] == NONE) {
        return null;
      }
      end.put(qubit, from[qubit]);
    }
    int[] swaps = swaps(from, pins.layout(from.length));
    if (swaps == null) {
      return null;
    }
    Route.Builder longer = new Route.Builder();
    IntStream.range(0, route.length()).forEach(i -> longer.add(route.nodes()[i], route.swaps()[i]));
    IntStream.of(swaps).forEach(edge -> longer.add(NONE, edge));
    return longer.from(route.reversed(graph).startingFrom(end.sites()).end(graph));
  }

  private int nearestFree(Layout layout, int qubit, Pins pins) {
    int row = pins.siteOf(qubit) * graph.size();
    return IntStream.of(problem.parts().sitesFor(qubit))
        .filter(site -> layout.qubitAt(site) == NONE)
        .boxed()
        .min(Comparator.comparingDouble(site -> problem.distances().cost[row + site]))
        .orElse(NONE);
  }

  private int @Nullable [] swaps(int[] from, int[] to) {
    if (!anywhere.canReach(from, to)) {
      return null;
    }
    int[] direct = anywhere.swaps(from, to);
    boolean noisy = IntStream.of(direct).anyMatch(e -> problem.distances().edgeSteps[e] > 1);
    int[] quiet =
        noisy && avoidingNoise.canReach(from, to) ? avoidingNoise.swaps(from, to) : direct;
    return cost(quiet) < cost(direct) ? quiet : direct;
  }

  private double cost(int[] swaps) {
    return IntStream.of(swaps).mapToDouble(edge -> problem.distances().edgeCost[edge]).sum();
  }
}
