package dev.quell.routing;

import dev.quell.circuit.BlockGraph;
import dev.quell.routing.network.LineNetwork;
import dev.quell.routing.network.Repetition;
import dev.quell.routing.placement.Embedder;
import dev.quell.routing.placement.Footprint;
import dev.quell.routing.placement.NearEmbedding;
import dev.quell.routing.plan.Effort;
import dev.quell.routing.plan.Layout;
import dev.quell.routing.plan.Orders;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.Route;
import dev.quell.routing.plan.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Spends an effort on the searches that suit a circuit's structure, and keeps the best route.
 *
 * <p>It tries an embedding without swaps; a swap network if most pairs meet; one round, mirrored,
 * if the circuit repeats; and the beams. The best few routes are then reordered for depth and moved
 * to the quietest place. Each effort is one more pass that begins where the last one ended, so more
 * effort never gives a worse route.
 */
final class Portfolio {
  private static final int FINALISTS = 4;

  private final Problem problem;
  private final BlockGraph blocks;
  private final TrialRunner runner;
  private final SplittableRandom random;
  private final Finisher finisher;
  private final @Nullable Repetition repetition;
  private final @Nullable Portfolio oneRound;
  private final List<Candidate> finalists = new ArrayList<>();
  private final List<Candidate> embedded = new ArrayList<>();
  private @Nullable BeamPopulation beams;
  private boolean needsNoSwap;

  Portfolio(Problem problem, TrialRunner runner, long seed) {
    this.problem = problem;
    this.runner = runner;
    blocks = problem.blocks();
    random = new SplittableRandom(seed);
    finisher = new Finisher(problem);
    repetition = Repetition.find(blocks);
    oneRound =
        repetition == null
            ? null
            : new Portfolio(
                problem.withBlocks(repetition.oneRound(problem.stop()::checkCancelled)),
                runner,
                random.nextLong());
  }

  Candidate search(Effort effort) {

    for (Effort pass : Effort.values()) {
      if (pass.compareTo(effort) <= 0) {
        searchAt(pass, 1);
      }
    }
    return finalists.get(0);
  }

  /** Whether more effort has nothing to add. */
  boolean ranOutOfIdeas() {
    return blocks.blockCount() == 0 || (needsNoSwap && !problem.choosesLayout());
  }

  private void searchAt(Effort effort, double share) {
    if (!finalists.isEmpty() && problem.stop().outOfTime()) {
      return;
    }
    double work = share * Budget.withoutRouting(blocks, effort);
    List<Candidate> found = new ArrayList<>();
    List<Candidate> nearlyEmbedded = new ArrayList<>();
    if (repetition != null && oneRound != null) {
      oneRound.searchAt(effort, 0.8 * share);
      oneRound.finalists.forEach(
          round -> found.add(finisher.finish(repetition.mirror(round.route()))));
      // Swaps that pay in one round, for the sake of its readout, may not pay in all of them.
      oneRound.embedded.forEach(
          round -> found.add(finisher.finish(repetition.mirror(round.route()))));
      needsNoSwap = oneRound.needsNoSwap;
      share *= 0.4;
    } else if (!needsNoSwap) {
      withoutSwaps(work)
          .forEach(route -> embedded.add(finisher.reorder(finisher.finish(route), 2, random)));
      found.addAll(embedded);
      needsNoSwap = !found.isEmpty();
      if (!needsNoSwap && problem.choosesLayout()) {
        new NearEmbedding(problem)
            .routes(Budget.embeddingSteps(0.3 * work), random.split())
            .forEach(
                route -> nearlyEmbedded.add(finisher.reorder(finisher.finish(route), 2, random)));
        found.addAll(nearlyEmbedded);
      }
      LineNetwork network = new LineNetwork(problem);
      if (!needsNoSwap && network.suitsCircuit()) {
        network
            .routes(Budget.embeddingSteps(0.1 * work), random.split())
            .forEach(route -> found.add(finisher.finish(route)));
      }
    }
    finalists.addAll(found);
    if (!needsNoSwap || swapsCouldPay()) {
      beams = beams == null ? new BeamPopulation(problem, runner, random.split()) : beams;
      work = share * beams.budget().of(effort);
      beams.adopt(nearlyEmbedded);
      beams.evolve(work * (needsNoSwap ? 0.3 : 1));
      finalists.addAll(beams.best(FINALISTS));
    }
    polish(needsNoSwap ? work : 0.12 * work);
  }

  /** Routes that keep every qubit where it starts; there may be none. */
  private List<Route> withoutSwaps(double work) {
    int[] fixed = problem.fixedStart();
    List<int[]> starts;
    if (blocks.blockCount() == 0) {
      starts = List.of(Layout.empty(blocks.qubitCount()));
    } else if (fixed != null) {
      starts = isEmbedding(fixed) ? List.of(fixed) : List.of();
    } else {
      Embedder embedder = new Embedder(problem, Footprint.of(problem), random.split());
      starts =
          new ArrayList<>(
              embedder.search(
                  Budget.embeddingSteps(0.5 * work), Budget.embeddingSteps(0.1 * work)));
      // A circuit that was routed before fits as it is, which the embedder may not find out.
      int[] asItIs = IntStream.range(0, blocks.qubitCount()).toArray();
      if (isEmbedding(asItIs)) {
        starts.add(asItIs);
      }
    }
    int[] order = Orders.source(blocks);
    return starts.stream()
        .map(start -> new Route(start, order, Layout.empty(order.length)))
        .toList();
  }

  private boolean isEmbedding(int[] sites) {
    for (int pair = 0; pair < blocks.interactions().edgeCount(); pair++) {
      if (problem
              .graph()
              .edge(sites[blocks.interactions().low(pair)], sites[blocks.interactions().high(pair)])
          < 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether the best route is on a coupler so noisy that swapping round it might be quieter. */
  private boolean swapsCouldPay() {
    finalists.sort(finisher.ranking());
    return finisher.usesNoisyCoupler(finalists.get(0));
  }

  private void polish(double work) {
    finalists.sort(finisher.ranking());
    List<Candidate> best = finalists.stream().distinct().limit(FINALISTS).toList();
    List<Supplier<Candidate>> trials = new ArrayList<>();
    for (int i = 0; i < FINALISTS; i++) {
      Candidate candidate = best.get(i % best.size());
      SplittableRandom own = random.split();
      double each = work / FINALISTS / 2;
      trials.add(
          () -> {
            Candidate reordered =
                finisher.reorder(candidate, Budget.reorderings(each, candidate.route()), own);
            return finisher.relocate(reordered, Budget.embeddingSteps(each), own);
          });
    }
    finalists.clear();
    finalists.addAll(runner.run(trials));
    finalists.sort(finisher.ranking());
  }
}
