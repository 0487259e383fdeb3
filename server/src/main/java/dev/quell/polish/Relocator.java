package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.cost.Usage;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.placement.Tethers;
import dev.quell.plan.Layout;
import dev.quell.plan.MoveCosts;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Moves a whole route to quieter places on the device that have the couplers it needs. */
public final class Relocator {
  private Relocator() {}

  /** Some moved copies of the route, with only the interacting qubits placed. */
  public static List<Route> relocate(
      Problem problem, Route route, Usage usage, long steps, SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    List<Route> moved = new ArrayList<>();
    int[] edges = new MoveCosts(problem, route).usedEdges();
    for (int[] image :
        images(problem, edges, usage, route.start(), route.end(graph), steps, random)) {
      int[] start = Layout.empty(route.start().length);
      for (int qubit : problem.blocks().activeQubits()) {
        start[qubit] = image[route.start()[qubit]];
      }
      int[] swaps = route.swaps().clone();
      for (int move = 0; move < swaps.length; move++) {
        if (swaps[move] != NONE) {
          swaps[move] = graph.edge(image[graph.low(swaps[move])], image[graph.high(swaps[move])]);
        }
      }
      moved.add(new Route(start, route.nodes(), swaps));
    }
    return moved;
  }

  public static List<int[]> images(
      Problem problem, int[] edges, Usage usage, long steps, SplittableRandom random) {
    return images(problem, edges, usage, new int[0], new int[0], steps, random);
  }

  /**
   * Other places for whatever uses some edges, as the new site of each site that is on one. They
   * favour having each pinned qubit near its pin.
   *
   * @param start the site of each interacting qubit before the edges are used
   * @param end the same after it
   */
  public static List<int[]> images(
      Problem problem,
      int[] edges,
      Usage usage,
      int[] start,
      int[] end,
      long steps,
      SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    List<int[]> pairs =
        IntStream.of(edges)
            .mapToObj(edge -> new int[] {graph.low(edge), graph.high(edge)})
            .toList();
    double[] gates = IntStream.of(edges).mapToDouble(usage::gatesOn).toArray();
    double[] idle = IntStream.range(0, graph.size()).mapToDouble(usage::idleSeconds).toArray();
    Footprint footprint =
        new Footprint(new CouplingGraph(graph.size(), pairs), gates, idle, usage.siteUse());
    Tethers tethers = Tethers.loose(problem, footprint.shape(), q -> start[q], q -> end[q]);
    return new Embedder(problem, footprint, tethers, random).search(steps, steps);
  }
}
