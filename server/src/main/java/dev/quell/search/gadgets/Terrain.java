package dev.quell.search.gadgets;

import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import dev.quell.plan.Problem;
import dev.quell.search.pauli.Region;
import dev.quell.work.Knob;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;

/** A region's couplers without the noisy ones that it can spare, with prices and distances. */
final class Terrain {
  final Region region;
  final CouplingGraph graph;
  final int size;
  final StopCondition stop;

  /** Per edge, of one gate with its pulses. */
  final float[] gateCost;

  final float[] gateTime;

  /** Of one unit of time for which all slots wait. */
  final float waitCost;

  /** Flat, since the beam reads little else. */
  private final short[] hops;

  Terrain(Problem problem, Region region) {
    this.region = region;
    stop = problem.stop();
    int[] sites = region.sites();
    size = sites.length;
    Prices prices = problem.prices();
    IntBinaryOperator coupler = (a, b) -> problem.graph().edge(sites[a], sites[b]);
    CouplingGraph all = region.graph();
    double[] costs =
        IntStream.range(0, all.edgeCount())
            .mapToDouble(e -> prices.gateCost[coupler.applyAsInt(all.low(e), all.high(e))])
            .toArray();
    graph = quiet(all, costs, problem.tuning().get(Knob.GADGET_NOISIEST));
    gateCost = new float[graph.edgeCount()];
    gateTime = new float[graph.edgeCount()];
    for (int e = 0; e < graph.edgeCount(); e++) {
      gateCost[e] = prices.gateCost[coupler.applyAsInt(graph.low(e), graph.high(e))];
      gateTime[e] = prices.gateTime[coupler.applyAsInt(graph.low(e), graph.high(e))];
    }
    waitCost = (float) IntStream.of(sites).mapToDouble(site -> prices.waitCost[site]).sum();
    hops = new short[size * size];
    Hops measured = new Hops(graph, edge -> true);
    for (int at = 0; at < hops.length; at++) {
      hops[at] = (short) measured.between(at / size, at % size);
    }
  }

  private static CouplingGraph quiet(CouplingGraph all, double[] costs, double most) {
    UnionFind<Integer> parts =
        new UnionFind<>(new HashSet<>(IntStream.range(0, all.size()).boxed().toList()));
    List<int[]> kept = new ArrayList<>();
    Comparator<Integer> quietFirst = Comparator.comparingDouble(edge -> costs[edge]);
    for (int e : IntStream.range(0, costs.length).boxed().sorted(quietFirst).toList()) {
      if (costs[e] <= most || !parts.inSameSet(all.low(e), all.high(e))) {
        parts.union(all.low(e), all.high(e));
        kept.add(new int[] {all.low(e), all.high(e)});
      }
    }
    return new CouplingGraph(all.size(), kept);
  }

  int hops(int a, int b) {
    return hops[a * size + b];
  }

  /**
   * About how many swaps it takes to connect some tokens: the other slots along their minimum
   * spanning tree, by Prim's method. It is 0 exactly if they are connected.
   */
  int gap(int[] tokens, int[] slotOf, int[] scratch) {
    int first = slotOf[tokens[0]];
    if (tokens.length == 2) {
      return hops(first, slotOf[tokens[1]]) - 1;
    }
    if (tokens.length == 3) {
      int ab = hops(first, slotOf[tokens[1]]);
      int ac = hops(first, slotOf[tokens[2]]);
      int bc = hops(slotOf[tokens[1]], slotOf[tokens[2]]);
      return ab + ac + bc - Math.max(ab, Math.max(ac, bc)) - 2;
    }
    // An entry is a slot outside the tree, below its distance from the tree.
    int outside = tokens.length - 1;
    for (int i = 0; i < outside; i++) {
      scratch[i] = Short.MAX_VALUE << 16 | slotOf[tokens[i + 1]];
    }
    int gap = 0;
    for (int joined = first; outside > 0; ) {
      int nearest = 0;
      for (int i = 0; i < outside; i++) {
        int slot = scratch[i] & 0xFFFF;
        scratch[i] = Math.min(scratch[i], hops(joined, slot) << 16 | slot);
        nearest = scratch[i] < scratch[nearest] ? i : nearest;
      }
      gap += (scratch[nearest] >> 16) - 1;
      joined = scratch[nearest] & 0xFFFF;
      scratch[nearest] = scratch[--outside];
    }
    return gap;
  }

  /** Which of some tokens are neighbours: one bit for each pair, ordered by its later token. */
  int shape(int[] tokens, int[] slotOf) {
    int shape = 0;
    for (int b = 1, bit = 0; b < tokens.length; b++) {
      for (int a = 0; a < b; a++, bit++) {
        shape |= hops(slotOf[tokens[a]], slotOf[tokens[b]]) == 1 ? 1 << bit : 0;
      }
    }
    return shape;
  }

  static CouplingGraph graphOf(int shape, int width) {
    List<int[]> pairs = new ArrayList<>();
    for (int b = 1, bit = 0; b < width; b++) {
      for (int a = 0; a < b; a++, bit++) {
        if ((shape >> bit & 1) != 0) {
          pairs.add(new int[] {a, b});
        }
      }
    }
    return new CouplingGraph(width, pairs);
  }
}
