package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.LossModel;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.SiteUse;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.MoveCosts;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.BitSet;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Places the free qubits that are in no block. Those with most to lose choose first, by their own
 * instructions, the crosstalk that they would suffer, and the waiting on a site that swaps use.
 */
public final class IdlePlacer {
  private final Problem problem;
  private final LossModel model;

  /** Those that need a working site come first, then those that are only read. */
  private final int[] idle;

  private final int choosy;

  public IdlePlacer(Problem problem) {
    this.problem = problem;
    model = problem.model();
    BlockGraph blocks = problem.blocks();
    SiteUse use = problem.prices().qubitUse;
    idle =
        IntStream.range(0, blocks.qubitCount())
            .filter(
                qubit -> blocks.interactions().degree(qubit) == 0 && !problem.ends().holds(qubit))
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(qubit -> !blocks.isUsed(qubit))
                    .thenComparingDouble(qubit -> -use.lossAt(qubit, 1)))
            .mapToInt(qubit -> qubit)
            .toArray();
    choosy = (int) IntStream.of(idle).filter(q -> blocks.isUsed(q) || use.lossAt(q, 1) > 0).count();
  }

  /** The route must leave the sites of pinned qubits that it has not placed free. */
  public Route complete(Route route) {
    if (idle.length == 0 && problem.ends().areFree()) {
      return route;
    }
    int[] start = route.start().clone();
    Pins entry = problem.ends().entry();
    for (int qubit : entry.qubits()) {
      start[qubit] = start[qubit] == NONE ? entry.siteOf(qubit) : start[qubit];
    }
    IntStream.of(idle).forEach(qubit -> start[qubit] = NONE);
    Layout layout = new Layout(problem.graph(), start);
    if (choosy > 0) {
      placeChoosy(route.startingFrom(start), layout);
    }
    int next = choosy;
    for (boolean inService : new boolean[] {true, false}) {
      for (int site = 0; site < problem.graph().size() && next < idle.length; site++) {
        if (layout.qubitAt(site) == NONE && model.device().site(site).inService() == inService) {
          layout.put(idle[next++], site);
        }
      }
    }
    return route.startingFrom(layout.sites());
  }

  private void placeChoosy(Route route, Layout layout) {
    int[] everySite = IntStream.range(0, problem.graph().size()).toArray();
    int[] destination = route.startingFrom(everySite).end(problem.graph());
    double[] exposure = exposure(route);
    for (int i = 0; i < choosy; i++) {
      problem.stop().checkCancelled();
      int best = NONE;
      double least = Double.POSITIVE_INFINITY;
      for (int site : everySite) {
        if (layout.qubitAt(site) == NONE) {
          int end = destination[site];
          double loss = exposure[end] + problem.prices().qubitUse.lossOn(idle[i], end);
          if (best == NONE || loss < least) {
            best = site;
            least = loss;
          }
        }
      }
      layout.put(idle[i], best);
    }
  }

  /** What any qubit that ends on a site adds to the loss. */
  private double[] exposure(Route route) {
    CouplingGraph graph = problem.graph();
    double[] loss = new double[graph.size()];
    if (model.hasLeaks()) {
      MoveCosts costs = new MoveCosts(problem, route);
      for (int move = 0; move < route.length(); move++) {
        for (Leak leak :
            costs.edge(move) == NONE ? new Leak[0] : model.leaksFrom(costs.edge(move))) {
          loss[leak.spectator()] += costs.gates(move) * leak.loss();
        }
      }
    }
    BitSet swapped = new BitSet();
    for (int edge : route.swapOrder()) {
      swapped.set(graph.low(edge));
      swapped.set(graph.high(edge));
    }
    double wait =
        problem.prices().unitSeconds
            * route.length()
            / Math.max(1, problem.blocks().activeQubits().length);
    for (int site = 0; site < loss.length; site++) {
      loss[site] +=
          model.loss(LossModel.PULSE, site)
              + (swapped.get(site) ? wait * model.waitingRate(site) : 0);
      loss[site] = model.device().site(site).inService() ? loss[site] : Double.POSITIVE_INFINITY;
    }
    return loss;
  }
}
