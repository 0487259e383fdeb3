package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.cost.LossMeter;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.plan.Layout;
import dev.quell.plan.MoveCosts;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Moves a whole route to quieter places on the device that have the couplers it needs. */
public final class Relocator {
  private Relocator() {}

  /** Some moved copies of the route, with only the interacting qubits placed. */
  public static List<Route> relocate(
      Problem problem, Route route, LossMeter usage, long steps, SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    int[] edges = new MoveCosts(problem, route).usedEdges();
    List<int[]> pairs = new ArrayList<>();
    double[] gates = new double[edges.length];
    for (int i = 0; i < edges.length; i++) {
      pairs.add(new int[] {graph.low(edges[i]), graph.high(edges[i])});
      gates[i] = usage.gatesOn(edges[i]);
    }
    double[] idle = new double[graph.size()];

    Arrays.setAll(idle, usage::idleSeconds);

    Footprint footprint =
        new Footprint(new CouplingGraph(graph.size(), pairs), gates, idle, usage.siteUse());
    List<Route> moved = new ArrayList<>();
    for (int[] image : new Embedder(problem, footprint, random).search(steps, steps)) {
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
}
