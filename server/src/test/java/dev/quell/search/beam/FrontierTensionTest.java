package dev.quell.search.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Precedence;
import dev.quell.cost.Distances;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Holds the frontier beam's tension, and its forecasts of it, against sums over all blocks. */
class FrontierTensionTest {
  private static final int WIDTH = 9;
  private static final Weights WEIGHTS = new Weights(3, 0.7f, 0, 0, 3, 3);
  private static final double PER_BLOCK = Tuning.USUAL.get(Knob.FRONTIER_PER_BLOCK);
  private static final double USUAL_DISTANCE = Tuning.USUAL.get(Knob.FRONTIER_USUAL_DISTANCE);

  @Property(tries = 20, seed = "1")
  void theTensionEqualsAFreshSumAfterEverySwap(@ForAll long seed, @ForAll boolean backwards) {
    Random random = new Random(seed);
    Walk walk = new Walk(backwards, random);
    FrontierState state = walk.state;
    double atFirst = walk.pull(node -> false, qubit -> qubit);
    // Beyond its pull, a block that runs is no longer expected to need swaps.
    double perBlock = PER_BLOCK + WEIGHTS.strength() * (USUAL_DISTANCE - 1);
    for (int swaps = 0; swaps < 300 && state.nodesLeft > 0; swaps++) {
      double pull = walk.pull(state::hasRun, qubit -> state.siteOf[qubit]);
      long run = walk.allBlocks().filter(state::hasRun).count();
      assertThat(state.tension)
          .as("after %d swaps", swaps)
          .isCloseTo(pull - atFirst - perBlock * (double) run, within(0.01));
      walk.moves.swap(state, random.nextInt(walk.graph.edgeCount()));
    }
  }

  @Property(tries = 20, seed = "1")
  void theForecastOfASwapIsTheChangeInAFreshSum(@ForAll long seed, @ForAll boolean backwards) {
    Random random = new Random(seed);
    Walk walk = new Walk(backwards, random);
    FrontierState state = walk.state;
    for (int swaps = 0; swaps < 100 && state.nodesLeft > 0; swaps++) {
      walk.prices.priceSteps(state);
      int edge = random.nextInt(walk.graph.edgeCount());
      int a = walk.graph.low(edge);
      int b = walk.graph.high(edge);
      IntUnaryOperator now = qubit -> state.siteOf[qubit];
      IntUnaryOperator swapped = now.andThen(site -> site == a ? b : site == b ? a : site);
      int[] closer =
          walk.allBlocks()
              .filter(block -> !state.hasRun(block) && walk.rank(block, state::hasRun) == 0)
              .filter(block -> walk.steps(block, swapped) < walk.steps(block, now))
              .toArray();
      long meeting = IntStream.of(closer).filter(block -> walk.steps(block, swapped) == 1).count();
      assertThat(state.stepHelps[2 * edge] || state.stepHelps[2 * edge + 1])
          .isEqualTo(closer.length > 0);
      assertThat(
              state.stepChange[2 * edge]
                  + state.stepChange[2 * edge + 1]
                  + PER_BLOCK * (double) meeting)
          .as("after %d swaps", swaps)
          .isCloseTo(
              walk.pull(state::hasRun, swapped) - walk.pull(state::hasRun, now), within(0.01));
      walk.moves.swap(state, edge);
    }
  }

  /** A state for a random circuit, with each qubit starting on the site of its own number. */
  private static final class Walk {
    final BlockGraph blocks;
    final CouplingGraph graph;
    final FrontierPrices prices;
    final FrontierMoves moves;
    final FrontierState state;

    private final Distances distances;
    private final Precedence order;

    Walk(boolean backwards, Random random) {
      Problem problem =
          Samples.problem(Samples.grid(3, 4), Samples.randomCircuit(WIDTH, 100, random));
      blocks = problem.blocks();
      graph = problem.graph();
      distances = problem.distances();
      order = blocks.precedence(backwards);
      FrontierGroups groups = new FrontierGroups(blocks, backwards);
      prices = new FrontierPrices(problem, groups, WEIGHTS);
      moves = new FrontierMoves(problem, groups, prices);
      state = moves.newState();
      moves.start(state, IntStream.range(0, WIDTH).toArray());
    }

    IntStream allBlocks() {
      return IntStream.range(0, blocks.nodeCount()).filter(blocks::isBlock);
    }

    /** The most unfinished groups before it on either of its qubits. */
    int rank(int block, IntPredicate hasRun) {
      int most = 0;
      for (int side = 0; side < 2; side++) {
        int rank = 0;
        for (int group = order.previous(order.groupsOf(block)[side]);
            group >= 0 && !IntStream.of(order.members(group)).allMatch(hasRun);
            group = order.previous(group)) {
          rank++;
        }
        most = Math.max(most, rank);
      }
      return most;
    }

    private int pair(int block, IntUnaryOperator siteOf) {
      return siteOf.applyAsInt(blocks.first(block)) * distances.size
          + siteOf.applyAsInt(blocks.second(block));
    }

    int steps(int block, IntUnaryOperator siteOf) {
      return distances.steps[pair(block, siteOf)];
    }

    double pull(IntPredicate hasRun, IntUnaryOperator siteOf) {
      return allBlocks()
          .filter(block -> !hasRun.test(block) && rank(block, hasRun) < FrontierGroups.AHEAD)
          .mapToDouble(
              block ->
                  WEIGHTS.strength()
                      * Math.pow(WEIGHTS.decay(), 2 * rank(block, hasRun))
                      * (distances.cost[pair(block, siteOf)] - USUAL_DISTANCE))
          .sum();
    }
  }
}
