package dev.quell.search.tap;

import dev.quell.device.CouplingGraph;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Hops;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A token allocation problem: put each token on a site in each layer, so that the two tokens of
 * every gate are adjacent and every layer uses the same sites.
 *
 * <p>An allocation is an array {@code site[layer][token]}. It costs (1 - λ) times the distance that
 * all tokens move, plus λ times, in each layer, the errors of its sites, of its gates' couplers and
 * of their crosstalk onto sites in use. The weights are already in the costs here.
 *
 * <p>Source: Wagner, Egger and Liers, "Optimized Noise Suppression for Quantum Circuits",
 * arXiv:2401.06423, section "Crosstalk Mitigation via Integer Programming".
 */
final class Instance {
  /** A row of the crosstalk table. */
  record Leak(int edge, int spectator, double cost) {}

  final CouplingGraph graph;
  final Hops hops;
  final int tokens;

  /** Each layer's gates, as pairs of tokens. */
  final int[][][] layers;

  /** Where the tokens are before the first layer, if that is given. These may be any sites. */
  final int @Nullable [] origin;

  final double moveCost;
  final double[] siteCost;
  final double[] edgeCost;
  final List<Leak> leaks;

  Instance(
      Device device, int tokens, int[][][] layers, int @Nullable [] origin, TapSettings settings) {
    this.tokens = tokens;
    this.layers = layers;
    this.origin = origin;
    graph = device.graph();
    hops = new Hops(graph, edge -> true);
    double weight = settings.noiseWeight();
    moveCost = 1 - weight;
    siteCost =
        IntStream.range(0, graph.size())
            .mapToDouble(s -> weight * device.site(s).meanError())
            .toArray();
    edgeCost =
        device.couplers().stream().mapToDouble(coupler -> weight * coupler.error()).toArray();
    leaks =
        device.crosstalk().stream()
            .sorted(Comparator.comparingDouble(Crosstalk::addedError).reversed())
            .limit(settings.crosstalkRows())
            .map(
                row ->
                    new Leak(
                        graph.edge(row.first(), row.second()),
                        row.spectator(),
                        weight * row.addedError()))
            .toList();
  }

  /** Infinite unless the allocation is feasible. */
  double cost(int[][] sites) {
    int[] used = IntStream.of(sites[0]).sorted().distinct().toArray();
    double cost = 0;
    for (int layer = 0; layer < layers.length; layer++) {
      if (!Arrays.equals(used, IntStream.of(sites[layer]).sorted().toArray())) {
        return Double.POSITIVE_INFINITY;
      }
      int[] before = layer == 0 ? origin : sites[layer - 1];
      for (int token = 0; token < tokens; token++) {
        int moved = before == null ? 0 : hops.between(before[token], sites[layer][token]);
        if (moved == Hops.UNREACHABLE) {
          return Double.POSITIVE_INFINITY;
        }
        cost += siteCost[sites[layer][token]] + moveCost * moved;
      }
      for (int[] gate : layers[layer]) {
        int edge = graph.edge(sites[layer][gate[0]], sites[layer][gate[1]]);
        if (edge < 0) {
          return Double.POSITIVE_INFINITY;
        }
        cost += edgeCost[edge];
        for (Leak leak : leaks) {
          cost +=
              leak.edge == edge && Arrays.binarySearch(used, leak.spectator) >= 0 ? leak.cost : 0;
        }
      }
    }
    return cost;
  }

  /** What the noise would cost if every layer had the best sites and couplers on the device. */
  double leastNoise() {
    double noise = layers.length * Arrays.stream(siteCost).sorted().limit(tokens).sum();
    double[] sorted = Arrays.stream(edgeCost).sorted().toArray();
    for (int[][] gates : layers) {
      noise += Arrays.stream(sorted).limit(gates.length).sum();
    }
    return noise;
  }

  /** How far tokens move into, within and out of some layers. */
  int movement(int[][] sites, int from, int to) {
    int movement = 0;
    for (int layer = from; layer <= to && layer < sites.length; layer++) {
      int[] before = layer == 0 ? origin : sites[layer - 1];
      for (int token = 0; before != null && token < tokens; token++) {
        movement += hops.between(before[token], sites[layer][token]);
      }
    }
    return movement;
  }

  /** The farthest that a token moves between two layers. */
  int longestMove(int[][] sites) {
    int longest = 0;
    for (int layer = 1; layer < sites.length; layer++) {
      for (int token = 0; token < tokens; token++) {
        longest = Math.max(longest, hops.between(sites[layer - 1][token], sites[layer][token]));
      }
    }
    return longest;
  }

  static int[][] copy(int[][] sites) {
    return Arrays.stream(sites).map(int[]::clone).toArray(int[][]::new);
  }
}
