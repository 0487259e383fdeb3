package dev.quell.search.tap;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The part of an instance that a model leaves open.
 *
 * @param from the first layer
 * @param to one past the last layer
 * @param sites those that tokens may use
 * @param maxMove the farthest that a token may move between two layers
 * @param before where the tokens come from, if that is settled
 * @param after where they must go next, if that is settled
 * @param possible the sites that each token may use, if they are fewer
 */
record Scope(
    int from,
    int to,
    int[] sites,
    int maxMove,
    int @Nullable [] before,
    int @Nullable [] after,
    BitSet @Nullable [] possible) {

  static Scope whole(Instance instance, int maxMove) {
    int[] sites = IntStream.range(0, instance.graph.size()).toArray();
    return new Scope(0, instance.layers.length, sites, maxMove, instance.origin, null, null);
  }

  /**
   * The whole instance, less what no allocation as cheap as {@code incumbent} can use.
   *
   * <p>Every layer uses the same sites, so a token that moves d edges is part of a cycle of moves
   * at least 2d long. And a site in use is paid for in every layer, in place of at best the dearest
   * of the cheapest ones.
   */
  static Scope noDearerThan(Instance instance, int maxMove, double incumbent) {
    double slack = incumbent - instance.leastNoise() + 1e-9;
    double replaced = Arrays.stream(instance.siteCost).sorted().toArray()[instance.tokens - 1];
    int[] sites =
        IntStream.range(0, instance.graph.size())
            .filter(site -> instance.layers.length * (instance.siteCost[site] - replaced) <= slack)
            .toArray();
    int affordable = (int) Math.min(maxMove, slack / (2 * instance.moveCost));
    BitSet[] possible = affordable == 0 ? Probing.possibleSites(instance, incumbent) : null;
    return new Scope(0, instance.layers.length, sites, affordable, instance.origin, null, possible);
  }

  /** Some layers of an allocation, on its own sites and with the layers around them kept. */
  static Scope window(Instance instance, int[][] allocation, int from, int to, int maxMove) {
    return new Scope(
        from,
        to,
        IntStream.of(allocation[0]).sorted().toArray(),
        maxMove,
        from == 0 ? instance.origin : allocation[from - 1],
        to == allocation.length ? null : allocation[to],
        null);
  }

  boolean allows(int token, int site) {
    return possible == null || possible[token].get(site);
  }

  /** About how many variables the model would have, without building it. */
  long size(Instance instance) {
    long moves = 0;
    long arcs = 0;
    for (int a : sites) {
      for (int b : sites) {
        moves += instance.hops.between(a, b) <= maxMove ? 1 : 0;
        arcs += instance.hops.between(a, b) == 1 ? 1 : 0;
      }
    }
    long size =
        (long) instance.tokens * ((to - from) * (long) sites.length + (to - from - 1) * moves);
    for (int layer = from; layer < to; layer++) {
      size += instance.layers[layer].length * arcs;
    }
    return size;
  }
}
