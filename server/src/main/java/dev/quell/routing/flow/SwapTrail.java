package dev.quell.routing.flow;

import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.device.Hops;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.tokenswap.TokenSwapper;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The swaps on the way to some point of a plan, and the way back to any earlier point.
 *
 * <p>Empty sites carry tokens too. A client then has one permutation of the whole device, whichever
 * bodies ran.
 */
final class SwapTrail {
  private final CouplingGraph graph;
  private final Layout layout;
  private final Hops hops;
  private final LossModel model;
  private final TokenSwapper swapper;
  private final List<Integer> edges = new ArrayList<>();

  SwapTrail(Device device, int[] start) {
    graph = device.graph();
    IntStream everySite = IntStream.concat(IntStream.of(start), IntStream.range(0, graph.size()));
    layout = new Layout(graph, everySite.distinct().toArray());
    hops = new Hops(graph, edge -> true);
    model = new LossModel(device);
    swapper =
        new TokenSwapper(
            graph,
            IntStream.range(0, graph.edgeCount())
                .mapToDouble(
                    e -> device.coupler(e).isDead() ? Double.POSITIVE_INFINITY : model.gateLoss(e))
                .toArray());
  }

  int[] sitesOf(int[] qubits) {
    return IntStream.of(qubits).map(layout::siteOf).toArray();
  }

  int hops(int a, int b) {
    return hops.between(layout.siteOf(a), layout.siteOf(b));
  }

  void follow(Step step) {
    if (step instanceof Plan.Swap || step instanceof Plan.FusedSwap) {
      int edge = graph.edge(step.sites()[0], step.sites()[1]);
      edges.add(edge);
      layout.swap(edge);
    }
  }

  int mark() {
    return edges.size();
  }

  void rewind(int mark) {
    while (edges.size() > mark) {
      layout.swap(edges.remove(edges.size() - 1));
    }
  }

  /** The swaps since the mark in reverse, or token swapping's if they are quieter and allowed. */
  List<Step> wayBack(int mark, IntPredicate mayBorrow) {
    if (mark == edges.size()) {
      return List.of();
    }
    int[] back =
        IntStream.range(0, edges.size() - mark).map(i -> edges.get(edges.size() - 1 - i)).toArray();
    Layout goal = new Layout(graph, layout.sites());
    IntStream.of(back).forEach(goal::swap);
    if (swapper.canReach(layout.sites(), goal.sites())) {
      int[] direct = swapper.swaps(layout.sites(), goal.sites());
      boolean allowed =
          IntStream.of(direct)
              .allMatch(e -> mayBorrow.test(graph.low(e)) && mayBorrow.test(graph.high(e)));
      back = direct.length == 0 || (allowed && loss(direct) < loss(back)) ? direct : back;
    }
    return swaps(back);
  }

  /** Swaps that put every state back after some steps; null if that takes a dead coupler. */
  @Nullable List<Step> undoing(List<Step> steps) {
    int[] sites = IntStream.range(0, graph.size()).toArray();
    int[] origins = Plan.origins(steps, graph.size());
    return swapper.canReach(sites, origins) ? swaps(swapper.swaps(sites, origins)) : null;
  }

  private List<Step> swaps(int[] onEdges) {
    return IntStream.of(onEdges)
        .<Step>mapToObj(e -> new Plan.Swap(graph.low(e), graph.high(e)))
        .toList();
  }

  private double loss(int[] swaps) {
    return IntStream.of(swaps).mapToDouble(model::gateLoss).sum();
  }
}
