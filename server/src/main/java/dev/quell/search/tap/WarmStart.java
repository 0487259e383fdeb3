package dev.quell.search.tap;

import dev.quell.cost.LossModel;
import dev.quell.cost.SiteUse;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.plan.Problem;
import dev.quell.work.Effort;
import dev.quell.work.Knob;
import dev.quell.work.TrialRunner;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Improves a feasible allocation before the solver sees it. The model's relaxation is too weak to
 * guide a solver, so this decides most of the result.
 *
 * <p>Method: anneal from the allocation and from random sets of sites, then move each result whole
 * to the quietest sites of the same shape.
 */
final class WarmStart {

  private final Problem problem;
  private final Tuning tuning;
  private final Instance instance;
  private final ToDoubleFunction<int[][]> rank;

  WarmStart(Problem problem, Instance instance, ToDoubleFunction<int[][]> rank) {
    this.rank = rank;
    this.problem = problem;
    tuning = problem.tuning();
    this.instance = instance;
  }

  int[][] improve(int[][] seed, Effort effort, TrialRunner runner, SplittableRandom random) {
    long total =
        switch (effort) {
          case FAST -> 3_000_000;
          case DEFAULT -> 24_000_000;
          case THOROUGH -> 200_000_000;
        };
    total /= instance.longestMove(seed) == 0 ? 20 : 1; // Only the choice of sites is left.
    long places = (long) instance.tokens * seed.length;
    long each = Math.min(total / 2, tuning.getInt(Knob.TAP_MOVES_PER_PLACE) * places);
    List<Supplier<int[][]>> trials = new ArrayList<>();
    for (int i = 0; i < total / each; i++) {
      boolean fromSeed = i < 2 || i % 8 == 0;
      SplittableRandom own = random.split();
      trials.add(() -> problem.stop().outOfTime() ? seed : trial(seed, fromSeed, each, own));
    }
    List<int[][]> results = new ArrayList<>(runner.run(trials));
    results.add(0, relocated(seed, 20L * tuning.getInt(Knob.TAP_EMBEDDING_STEPS), random));
    double[] ranks = results.stream().mapToDouble(rank).toArray();
    return results.get(
        IntStream.range(0, ranks.length)
            .boxed()
            .min(Comparator.comparingDouble(i -> ranks[i]))
            .orElseThrow());
  }

  private int[][] trial(int[][] seed, boolean fromSeed, long moves, SplittableRandom random) {
    int[][] start = seed;
    if (!fromSeed) {
      int[] grown = Subgraphs.grow(problem, new int[0], random);
      int[] sites =
          IntStream.of(problem.blocks().activeQubits()).map(qubit -> grown[qubit]).toArray();
      start = Collections.nCopies(seed.length, sites).toArray(int[][]::new);
    }
    double heat = fromSeed && random.nextBoolean() ? tuning.get(Knob.TAP_GENTLE_HEAT) : 1;
    int[][] annealed =
        new AllocationAnnealer(instance, start, tuning, random).run(heat, moves, problem.stop());
    return annealed == null
        ? seed
        : relocated(annealed, tuning.getInt(Knob.TAP_EMBEDDING_STEPS), random);
  }

  private int[][] relocated(int[][] allocation, long steps, SplittableRandom random) {
    CouplingGraph graph = instance.graph;
    int[] sites = allocation[0];
    List<int[]> edges = new ArrayList<>();
    for (int a : sites) {
      IntStream.of(sites)
          .filter(b -> a < b && graph.edge(a, b) >= 0)
          .forEach(b -> edges.add(new int[] {a, b}));
    }
    CouplingGraph shape = new CouplingGraph(graph.size(), edges);
    double[] gates = new double[edges.size()];
    for (int layer = 0; layer < allocation.length; layer++) {
      for (int[] gate : instance.layers[layer]) {
        gates[shape.edge(allocation[layer][gate[0]], allocation[layer][gate[1]])]++;
      }
    }
    // In each layer a site costs about half its readout error.
    SiteUse readouts = new SiteUse(problem.model(), graph.size());
    IntStream.range(0, graph.size())
        .forEach(site -> readouts.add(LossModel.READOUT, site, allocation.length / 2.0));
    Footprint footprint = new Footprint(shape, gates, new double[graph.size()], readouts);
    int[][] best = allocation;
    if (IntStream.of(sites).anyMatch(site -> shape.degree(site) == 0)) {
      return best;
    }
    for (int[] image : new Embedder(problem, footprint, random).search(steps, steps)) {
      int[][] moved =
          Stream.of(allocation)
              .map(layer -> IntStream.of(layer).map(site -> image[site]).toArray())
              .toArray(int[][]::new);
      best = instance.cost(moved) < instance.cost(best) ? moved : best;
    }
    return best;
  }
}
