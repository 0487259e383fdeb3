package dev.quell.search.tap;

import dev.quell.device.Hops;
import dev.quell.placement.Metropolis;
import dev.quell.search.tap.Instance.Leak;
import dev.quell.work.Knob;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds a good allocation for the solver to start from.
 *
 * <p>Method: simulated annealing, with a rising penalty for gates whose tokens are apart. A move
 * exchanges two tokens over a range of layers or, rarely, trades a site for an unused one in every
 * layer. Both keep the layers on the same sites. A move takes time linear in its layers. It may end
 * without a feasible allocation.
 */
final class AllocationAnnealer {
  private static final int STAGES = 40;

  /** The last stages are too cold to add a move, and only lower the noise. */
  private static final int COLD_STAGES = 6;

  private final Instance instance;
  private final int[][] sites;
  private final boolean[] used;

  /** By layer and token, the other token of its gate, or -1. */
  private final int[][] partner;

  private final Leak[][] leaksFrom;
  private final SplittableRandom random;
  private final double hottest;
  private final double coldest;
  private final double lastPenalty;
  private final int movesPerSiteTrade;

  /** What one step of a token costs, or one gate if moving is nearly free. */
  private final double unit;

  private double penalty;

  /** The start must use the same sites in every layer, but need not be feasible. */
  AllocationAnnealer(Instance instance, int[][] start, Tuning tuning, SplittableRandom random) {
    this.instance = instance;
    this.random = random;
    hottest = tuning.get(Knob.TAP_HOTTEST);
    coldest = tuning.get(Knob.TAP_COLDEST);
    lastPenalty = tuning.get(Knob.TAP_PENALTY);
    movesPerSiteTrade = tuning.getInt(Knob.TAP_MOVES_PER_SITE_TRADE);
    sites = Instance.copy(start);
    used = new boolean[instance.graph.size()];
    for (int site : sites[0]) {
      used[site] = true;
    }
    partner = new int[sites.length][instance.tokens];
    for (int layer = 0; layer < sites.length; layer++) {
      Arrays.fill(partner[layer], -1);
      for (int[] gate : instance.layers[layer]) {
        partner[layer][gate[0]] = gate[1];
        partner[layer][gate[1]] = gate[0];
      }
    }
    leaksFrom = new Leak[instance.edgeCost.length][];
    Arrays.setAll(
        leaksFrom,
        e -> instance.leaks.stream().filter(leak -> leak.edge() == e).toArray(Leak[]::new));
    unit =
        Math.max(
            1e-9,
            Math.max(instance.moveCost, 2 * Arrays.stream(instance.edgeCost).average().orElse(0)));
  }

  /** The best feasible allocation seen, if any. A {@code heat} of 1 forgets the start. */
  int @Nullable [][] run(double heat, long moves, StopCondition stop) {
    int[][] best = null;
    double bestCost = Double.POSITIVE_INFINITY;
    for (int stage = 0; stage < STAGES; stage++) {
      double progress = Math.min(1, (double) stage / (STAGES - COLD_STAGES));
      double cooled = StrictMath.pow(0.3, Math.max(0, stage - (STAGES - COLD_STAGES) + 1));
      double temperature = unit * (coldest + (hottest * heat - coldest) * (1 - progress)) * cooled;
      penalty = unit * (lastPenalty - lastPenalty / 2 * heat * (1 - progress));
      for (long move = 0; move < moves / STAGES; move++) {
        if ((move & 1023) == 0 && stop.outOfTime()) {
          return best;
        }
        double tolerance = temperature * Metropolis.tolerance(random.nextInt());
        if (move % (movesPerSiteTrade + sites.length) == 0) {
          tradeSite(tolerance);
        } else {
          exchangeTokens(tolerance);
        }
      }
      double cost = instance.cost(sites);
      if (cost < bestCost) {
        bestCost = cost;
        best = Instance.copy(sites);
      }
    }
    return best;
  }

  private void exchangeTokens(double tolerance) {
    int p = random.nextInt(instance.tokens);
    int q = random.nextInt(instance.tokens);
    int from = random.nextInt(sites.length);
    int to = Math.min(sites.length, from + 1 + random.nextInt(1 << random.nextInt(5)));
    from = random.nextInt(8) == 0 && to < 16 ? 0 : from;
    if (p == q || instance.hops.between(sites[from][p], sites[from][q]) == Hops.UNREACHABLE) {
      return;
    }
    double before = localCost(p, q, from, to);
    exchange(p, q, from, to);
    if (localCost(p, q, from, to) - before > tolerance) {
      exchange(p, q, from, to);
    }
  }

  private void exchange(int p, int q, int from, int to) {
    for (int layer = from; layer < to; layer++) {
      int site = sites[layer][p];
      sites[layer][p] = sites[layer][q];
      sites[layer][q] = site;
    }
  }

  /** All that an exchange can change: the moves inside its range only change owner. */
  private double localCost(int p, int q, int from, int to) {
    double cost = arrival(p, from) + arrival(q, from) + arrival(p, to) + arrival(q, to);
    for (int layer = from; layer < to; layer++) {
      cost += gateCost(layer, p) + gateCost(layer, q);
    }
    return cost;
  }

  private double arrival(int token, int layer) {
    int[] before = layer == 0 ? instance.origin : sites[layer - 1];
    if (before == null || layer == sites.length) {
      return 0;
    }
    return instance.moveCost * instance.hops.between(before[token], sites[layer][token]);
  }

  private double gateCost(int layer, int token) {
    if (partner[layer][token] < 0) {
      return 0;
    }
    int a = sites[layer][token];
    int b = sites[layer][partner[layer][token]];
    int apart = instance.hops.between(a, b);
    if (apart > 1) {
      return penalty * (apart - 1);
    }
    int edge = instance.graph.edge(a, b);
    double cost = instance.edgeCost[edge];
    for (Leak leak : leaksFrom[edge]) {
      cost += used[leak.spectator()] ? leak.cost() : 0;
    }
    return cost;
  }

  private void tradeSite(double tolerance) {
    int old = sites[0][random.nextInt(instance.tokens)];
    int[] around = instance.graph.neighbours(sites[0][random.nextInt(instance.tokens)]);
    int fresh = around[random.nextInt(around.length)];
    if (used[fresh] || instance.hops.between(old, fresh) == Hops.UNREACHABLE) {
      return;
    }
    double before = wholeCost();
    replace(old, fresh);
    if (wholeCost() - before > tolerance) {
      replace(fresh, old);
    }
  }

  private void replace(int old, int fresh) {
    used[old] = false;
    used[fresh] = true;
    for (int[] layer : sites) {
      for (int token = 0; token < layer.length; token++) {
        layer[token] = layer[token] == old ? fresh : layer[token];
      }
    }
  }

  private double wholeCost() {
    double cost = 0;
    for (int layer = 0; layer < sites.length; layer++) {
      for (int token = 0; token < instance.tokens; token++) {
        cost +=
            instance.siteCost[sites[layer][token]]
                + arrival(token, layer)
                + gateCost(layer, token) / 2;
      }
    }
    return cost;
  }
}
