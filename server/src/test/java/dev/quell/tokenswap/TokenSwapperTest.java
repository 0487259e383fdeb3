package dev.quell.tokenswap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import dev.quell.plan.Layout;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TokenSwapperTest {
  private static final CouplingGraph SQUARE =
      new CouplingGraph(
          4, List.of(new int[] {0, 1}, new int[] {1, 2}, new int[] {2, 3}, new int[] {3, 0}));

  private static int[] randomLayout(int qubits, int sites, Random random) {
    List<Integer> all = new ArrayList<>(IntStream.range(0, sites).boxed().toList());
    Collections.shuffle(all, random);
    return all.stream().limit(qubits).mapToInt(site -> site).toArray();
  }

  @Property(tries = 500, seed = "1")
  void reachesTheGoalInAtMostTwiceTheTotalDistance(@ForAll long seed) {
    Random random = new Random(seed);
    CouplingGraph graph = Samples.randomDevice(random.nextInt(2, 16), random).graph();
    int qubits = random.nextBoolean() ? graph.size() : random.nextInt(graph.size());
    int[] from = randomLayout(qubits, graph.size(), random);
    int[] to = randomLayout(qubits, graph.size(), random);
    int[] swaps =
        new TokenSwapper(graph, random.doubles(graph.edgeCount()).toArray()).swaps(from, to);
    Layout layout = new Layout(graph, from);
    IntStream.of(swaps).forEach(layout::swap);
    Hops hops = new Hops(graph, edge -> true);
    assertThat(layout.sites()).isEqualTo(to);
    assertThat(swaps.length)
        .isLessThanOrEqualTo(
            2 * IntStream.range(0, qubits).map(q -> hops.between(from[q], to[q])).sum());
  }

  @Test
  void takesTheQuieterOfTwoEqualPaths() {
    assertThat(
            new TokenSwapper(SQUARE, new double[] {1, 1, 2, 2}).swaps(new int[] {0}, new int[] {2}))
        .containsExactly(0, 1);
    assertThat(
            new TokenSwapper(SQUARE, new double[] {2, 2, 1, 1}).swaps(new int[] {0}, new int[] {2}))
        .containsExactly(3, 2);
  }

  @Test
  void rotatesACycleWithoutItsNoisiestEdge() {
    int[] swaps =
        new TokenSwapper(SQUARE, new double[] {1, 1, 9, 1})
            .swaps(new int[] {0, 1, 2, 3}, new int[] {1, 2, 3, 0});
    assertThat(swaps).containsExactlyInAnyOrder(0, 1, 3);
  }
}
