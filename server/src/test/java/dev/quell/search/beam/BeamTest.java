package dev.quell.search.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.circuit.BlockGraph;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BeamTest {
  private static final Weights WEIGHTS = new Weights(3.85f, 0.7f, 0.7f, 0, 2.55f, 3);

  @Property(tries = 200, seed = "1")
  void theShortlistPicksTheBestDistinctOptions(@ForAll long seed) {
    Random random = new Random(seed);
    Shortlist shortlist = new Shortlist();
    Map<Long, Float> best = new HashMap<>();
    for (int i = random.nextInt(200); i > 0; i--) {
      long hash = random.nextInt(60) * 0x9E3779B97F4A7C15L;
      float score = random.nextInt(-20, 20);
      shortlist.add(i, i, hash, score);
      best.merge(hash, score, Math::min);
    }
    int width = random.nextInt(1, 40);
    assertThat(
            IntStream.range(0, shortlist.pick(width)).mapToObj(shortlist::score).sorted().toList())
        .isEqualTo(best.values().stream().sorted().limit(width).toList());
  }

  @Property(tries = 30, seed = "1")
  void incrementalTensionEqualsAFreshSumAfterEveryMove(@ForAll long seed) {
    Random random = new Random(seed);
    Problem problem = Samples.problem(Samples.grid(3, 4), Samples.randomCircuit(9, 150, random));
    BlockGraph blocks = problem.blocks();
    int[] order = Orders.source(blocks);
    Lookahead lookahead = new Lookahead(problem, order, WEIGHTS);
    MovePrices prices =
        new MovePrices(problem, new Timeline(problem, order, 0), lookahead, false, 1);
    Moves moves = new Moves(problem, lookahead, prices);
    BeamState state = prices.newState();
    IntStream.of(blocks.activeQubits()).forEach(qubit -> moves.place(state, qubit, qubit));
    for (int block : IntStream.of(order).filter(blocks::isBlock).toArray()) {
      prices.begin(block, 9);
      state.tension += prices.tensionChange(state);
      moves.swap(state, random.nextInt(problem.graph().edgeCount()), block);
      prices.end(block);
      double twice =
          IntStream.of(blocks.activeQubits())
              .mapToDouble(q -> prices.pull(state, q, state.siteOf(q)))
              .sum();
      assertThat(state.tension).as("after block %d", block).isCloseTo(twice / 2, within(0.01));
    }
  }
}
