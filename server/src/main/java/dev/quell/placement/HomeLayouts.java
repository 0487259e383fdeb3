package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import java.util.BitSet;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Layouts for a circuit whose qubits return to their sites after each part of it.
 *
 * <p>Method: anneal the distances of all blocks alike, and then close the gaps, so that swaps need
 * no site but those of the qubits. No guarantee.
 */
public final class HomeLayouts {

  private final Problem problem;
  private final Annealer annealer;
  private final Regions regions;

  public HomeLayouts(Problem problem) {
    this.problem = problem;
    int[] order = Orders.source(problem.blocks());
    annealer =
        new Annealer(problem, new Timeline(problem, order, 0), order, 1, problem.ends().entry());
    regions = new Regions(problem, 0);
  }

  /** One layout, of the interacting qubits and those that are pinned at the entry. Thread-safe. */
  public int[] draw(int movesPerQubit, SplittableRandom random) {
    long moves = (long) movesPerQubit * problem.blocks().activeQubits().length;
    return withoutGaps(problem, annealer.place(regions.draw(random), 1, moves, random));
  }

  /**
   * Grows each interacting group from one qubit, a pinned one if it has any, and moves in the free
   * ones that it does not reach.
   */
  private static int[] withoutGaps(Problem problem, int[] sites) {
    Layout layout = new Layout(problem.graph(), sites);
    Pins pins = problem.ends().entry();
    for (int[] group : problem.blocks().interactions().components()) {
      BitSet reached = new BitSet();
      if (group.length > 1) {
        int first = IntStream.of(group).filter(pins::holds).findFirst().orElse(group[0]);
        reach(problem.graph(), layout, layout.siteOf(first), reached);
      }
      for (int qubit : group.length > 1 ? group : new int[0]) {
        problem.stop().checkCancelled();
        if (!reached.get(layout.siteOf(qubit)) && !pins.holds(qubit)) {
          int row = layout.siteOf(qubit) * problem.graph().size();
          reached.stream()
              .flatMap(site -> IntStream.of(problem.graph().neighbours(site)))
              .filter(site -> layout.qubitAt(site) == NONE)
              .boxed()
              .min(Comparator.comparingDouble(site -> problem.distances().cost[row + site]))
              .ifPresent(site -> layout.exchange(layout.siteOf(qubit), site));
          reach(problem.graph(), layout, layout.siteOf(qubit), reached);
        }
      }
    }
    return layout.sites();
  }

  private static void reach(CouplingGraph graph, Layout layout, int site, BitSet reached) {
    if (layout.qubitAt(site) != NONE && !reached.get(site)) {
      reached.set(site);
      IntStream.of(graph.neighbours(site)).forEach(next -> reach(graph, layout, next, reached));
    }
  }
}
