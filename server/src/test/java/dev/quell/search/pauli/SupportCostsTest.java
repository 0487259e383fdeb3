package dev.quell.search.pauli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.device.CouplingGraph;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SupportCostsTest {
  private static long key(SupportCosts costs, int... slots) {
    return IntStream.of(slots).mapToLong(costs::keyOf).reduce(0, (a, b) -> a ^ b);
  }

  private static float learn(SupportCosts costs, int... slots) {
    return costs.learn(key(costs, slots), slots.clone(), slots.length, new int[slots.length]);
  }

  private static SupportCosts withEqualEdges(CouplingGraph graph) {
    float[] gateCost = new float[graph.edgeCount()];
    Arrays.fill(gateCost, 0.7f);
    return new SupportCosts(graph, gateCost);
  }

  /** On a tree there is only one way to join some slots. */
  @Property(tries = 30, seed = "1")
  void aSupportCostsAMoveForEachSlotButOneAndTwoForEachThatJoinsThem(@ForAll long seed) {
    Random random = new Random(seed);
    int size = random.nextInt(8, 40);
    int[] parent = IntStream.range(0, size).map(s -> s == 0 ? 0 : random.nextInt(s)).toArray();
    SupportCosts costs =
        withEqualEdges(
            new CouplingGraph(
                size, IntStream.range(1, size).mapToObj(s -> new int[] {parent[s], s}).toList()));
    int[] support = random.ints(0, size).distinct().limit(random.nextInt(1, 8)).toArray();
    BitSet joined = new BitSet();
    for (int slot : support) {
      int a = slot;
      int b = support[0];
      while (a != b) {
        int deeper = Math.max(a, b);
        joined.set(deeper);
        b = Math.min(a, b);
        a = parent[deeper];
      }
      joined.set(a);
    }
    float expected = support.length - 1 + 2 * (joined.cardinality() - support.length);
    assertThat(costs.known(key(costs, support))).isNegative();
    assertThat(learn(costs, support)).isEqualTo(expected);
    assertThat(costs.known(key(costs, support))).isEqualTo(expected);
  }

  @Test
  void aKeyThatSharesAnEntryIsNotTakenForTheOther() {
    SupportCosts costs = withEqualEdges(new CouplingGraph(2, List.of(new int[] {0, 1})));
    learn(costs, 0, 1);
    assertThat(costs.known(key(costs, 0, 1) ^ 1L << 40)).isNegative();
  }

  @Test
  void aNoisyEdgeCountsForMoreUntilAWayRoundIsCheaper() {
    CouplingGraph triangle =
        new CouplingGraph(3, List.of(new int[] {0, 1}, new int[] {0, 2}, new int[] {1, 2}));
    assertThat(learn(new SupportCosts(triangle, new float[] {3, 1, 1}), 0, 1)).isEqualTo(2);
    assertThat(learn(new SupportCosts(triangle, new float[] {9, 1, 1}), 0, 1)).isEqualTo(3);
  }
}
