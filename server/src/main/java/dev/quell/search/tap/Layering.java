package dev.quell.search.tap;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A circuit's nodes cut into layers whose blocks share no qubit, with one feasible allocation.
 *
 * @param nodes each layer's blocks and fences, in an order in which they can run
 * @param sites in each layer, the site of each interacting qubit
 */
public record Layering(int[][] nodes, int[][] sites) {
  private static final int SUBGRAPHS_TO_TRY = 100;

  /**
   * The layers of a route that always uses the same sites. A block joins the last layer if one of
   * the route's layouts serves them all. The route has used commutation, so these layers need far
   * fewer moves than layers that are merely full.
   */
  public static Layering along(Problem problem, Route route) {
    BlockGraph blocks = problem.blocks();
    Layout layout = new Layout(problem.graph(), route.start());
    List<IntList> layers = new ArrayList<>();
    List<int[]> sites = new ArrayList<>();
    IntList layer = new IntList();
    for (int move = 0; move < route.length(); move++) {
      int node = route.nodes()[move];
      if (node != NONE) {
        int last = layers.size() - 1;
        layer.add(node);
        if (blocks.isBlock(node) && (last < 0 || !serves(problem, layer, sites.get(last)))) {
          if (last >= 0 && serves(problem, layer, layout.sites())) {
            sites.set(last, layout.sites().clone());
          } else {
            if (last >= 0) {
              layer.removeUnordered(layer.size() - 1);
              layer = new IntList();
              layer.add(node);
            }
            layers.add(layer);
            sites.add(layout.sites().clone());
          }
        }
      }
      if (route.swaps()[move] != NONE) {
        layout.swap(route.swaps()[move]);
      }
    }
    return new Layering(
        layers.stream().map(IntList::toArray).toArray(int[][]::new), sites.toArray(int[][]::new));
  }

  /** Whether the layer's blocks share no qubit and are all on couplers. */
  private static boolean serves(Problem problem, IntList layer, int[] sites) {
    BlockGraph blocks = problem.blocks();
    boolean[] busy = new boolean[blocks.qubitCount()];
    for (int block : IntStream.of(layer.toArray()).filter(blocks::isBlock).toArray()) {
      int a = blocks.first(block);
      int b = blocks.second(block);
      if (busy[a] || busy[b] || problem.graph().edge(sites[a], sites[b]) < 0) {
        return false;
      }
      busy[a] = busy[b] = true;
    }
    return true;
  }

  /**
   * The caller's layers, as far as commutation allows. A layer is split if no set of sites is found
   * on which all its blocks fit at once.
   */
  public static Layering callers(Problem problem, int[] likelySites, SplittableRandom random) {
    BlockGraph blocks = problem.blocks();
    CouplingGraph graph = problem.graph();
    int widest = blocks.circuit().layers().stream().mapToInt(layer -> layer.length).max().orElse(0);
    int[] home = Subgraphs.grow(problem, likelySites, random);
    List<int[]> matching = Subgraphs.matching(graph, home);
    for (int i = 0;
        i < SUBGRAPHS_TO_TRY
            && matching.size() < Math.min(widest, blocks.activeQubits().length / 2);
        i++) {
      problem.stop().checkCancelled();
      int[] other = Subgraphs.grow(problem, new int[0], random);
      List<int[]> otherMatching = Subgraphs.matching(graph, other);
      if (otherMatching.size() > matching.size()) {
        home = other;
        matching = otherMatching;
      }
    }

    double[] layerOf = Orders.callersLayers(blocks);
    List<int[]> layers = new ArrayList<>();
    List<int[]> sites = new ArrayList<>();
    IntList layer = new IntList();
    Layout layout = new Layout(graph, Layout.empty(blocks.qubitCount()));
    double current = Double.NaN;
    for (int node : Orders.callers(blocks)) {
      if (blocks.isBlock(node)) {
        boolean sameLayer = Double.isNaN(current) || layerOf[node] == current;
        if (!sameLayer || !seat(problem, layout, node, matching)) {
          layers.add(layer.toArray());
          sites.add(seatTheRest(problem, layout, home));
          layer.clear();
          layout = new Layout(graph, Layout.empty(blocks.qubitCount()));
          seat(problem, layout, node, matching);
        }
        current = layerOf[node];
      }
      layer.add(node);
    }
    layers.add(layer.toArray());
    sites.add(seatTheRest(problem, layout, home));
    CouplingGraph pairs = blocks.interactions();
    if (IntStream.range(0, pairs.edgeCount())
        .allMatch(p -> graph.edge(likelySites[pairs.low(p)], likelySites[pairs.high(p)]) >= 0)) {
      sites.replaceAll(seated -> likelySites); // Nothing need move, so little need be annealed.
    }
    return new Layering(layers.toArray(int[][]::new), sites.toArray(int[][]::new));
  }

  /** Puts a block on a free edge of the matching, if its qubits are free and there is one. */
  private static boolean seat(Problem problem, Layout layout, int block, List<int[]> matching) {
    int a = problem.blocks().first(block);
    int b = problem.blocks().second(block);
    for (int[] edge :
        layout.siteOf(a) == NONE && layout.siteOf(b) == NONE ? matching : List.<int[]>of()) {
      if (layout.qubitAt(edge[0]) == NONE && problem.parts().allows(a, edge[0])) {
        layout.put(a, edge[0]);
        layout.put(b, edge[1]);
        return true;
      }
    }
    return false;
  }

  private static int[] seatTheRest(Problem problem, Layout layout, int[] home) {
    for (int qubit : problem.blocks().activeQubits()) {
      for (int site : home) {
        if (site != NONE
            && layout.siteOf(qubit) == NONE
            && layout.qubitAt(site) == NONE
            && problem.parts().allows(qubit, site)) {
          layout.put(qubit, site);
        }
      }
    }
    return layout.sites();
  }
}
