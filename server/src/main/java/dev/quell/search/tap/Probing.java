package dev.quell.search.tap;

import dev.quell.search.tap.Instance.Leak;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * For an instance in which no token may move: the sites that each token has in some allocation as
 * cheap as the incumbent. The model needs no variable for any other.
 *
 * <p>Method: backtracking over the tokens, pruned by the cost so far plus the least that the rest
 * can cost. Exact, and exponential, so it gives up after a fixed number of steps.
 */
final class Probing {
  private static final int MOST_STEPS = 500_000;
  private static final int NONE = -1;

  private final Instance instance;
  private final double ceiling;

  /** How many gates join two tokens. */
  private final int[][] gates;

  private final int[] order;
  private final double[] leastFrom;
  private final int[] siteOf;
  private final int[] tokenOn;
  private final BitSet[] possible;
  private int steps;

  private Probing(Instance instance, double incumbent) {
    this.instance = instance;
    ceiling = incumbent + 1e-9;
    int tokens = instance.tokens;
    gates = new int[tokens][tokens];
    for (int[][] layer : instance.layers) {
      for (int[] gate : layer) {
        gates[gate[0]][gate[1]]++;
        gates[gate[1]][gate[0]]++;
      }
    }
    order = mostConstrainedFirst();
    double leastSite = Arrays.stream(instance.siteCost).min().orElse(0);
    double leastEdge = Arrays.stream(instance.edgeCost).min().orElse(0);
    leastFrom = new double[tokens + 1];
    for (int rank = tokens - 1; rank >= 0; rank--) {
      leastFrom[rank] =
          leastFrom[rank + 1]
              + instance.layers.length * leastSite
              + gatesToEarlier(order[rank], order, rank) * leastEdge;
    }
    siteOf = new int[tokens];
    tokenOn = new int[instance.graph.size()];
    Arrays.fill(tokenOn, NONE);
    possible = IntStream.range(0, tokens).mapToObj(token -> new BitSet()).toArray(BitSet[]::new);
  }

  /** By token, or null if there were too many allocations to try. */
  static BitSet @Nullable [] possibleSites(Instance instance, double incumbent) {
    Probing probing = new Probing(instance, incumbent);
    probing.place(0, 0);
    return probing.steps > MOST_STEPS ? null : probing.possible;
  }

  private int[] mostConstrainedFirst() {
    int[] tokens = IntStream.range(0, instance.tokens).toArray();
    for (int rank = 1; rank < tokens.length; rank++) {
      for (int other = rank + 1; other < tokens.length; other++) {
        int token = tokens[other];
        if (gatesToEarlier(token, tokens, rank) > gatesToEarlier(tokens[rank], tokens, rank)) {
          tokens[other] = tokens[rank];
          tokens[rank] = token;
        }
      }
    }
    return tokens;
  }

  private int gatesToEarlier(int token, int[] tokens, int rank) {
    return IntStream.range(0, rank).map(earlier -> gates[token][tokens[earlier]]).sum();
  }

  private void place(int rank, double cost) {
    if (cost + leastFrom[rank] > ceiling || ++steps > MOST_STEPS) {
      return;
    }
    if (rank == order.length) {
      if (cost + crosstalk() <= ceiling) {
        IntStream.of(order).forEach(token -> possible[token].set(siteOf[token]));
      }
      return;
    }
    int token = order[rank];
    for (int site = 0; site < tokenOn.length; site++) {
      if (tokenOn[site] == NONE) {
        siteOf[token] = site;
        tokenOn[site] = token;
        place(rank + 1, cost + costOfLatest(rank));
        tokenOn[site] = NONE;
      }
    }
  }

  private double costOfLatest(int rank) {
    int token = order[rank];
    double cost = instance.layers.length * instance.siteCost[siteOf[token]];
    for (int earlier = 0; earlier < rank; earlier++) {
      int count = gates[token][order[earlier]];
      if (count > 0) {
        int edge = instance.graph.edge(siteOf[token], siteOf[order[earlier]]);
        if (edge < 0) {
          return Double.POSITIVE_INFINITY;
        }
        cost += count * instance.edgeCost[edge];
      }
    }
    return cost;
  }

  private double crosstalk() {
    double cost = 0;
    for (Leak leak : instance.leaks) {
      int a = tokenOn[instance.graph.low(leak.edge())];
      int b = tokenOn[instance.graph.high(leak.edge())];
      cost +=
          a == NONE || b == NONE || tokenOn[leak.spectator()] == NONE
              ? 0
              : gates[a][b] * leak.cost();
    }
    return cost;
  }
}
