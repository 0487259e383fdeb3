package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import com.google.common.base.Suppliers;
import dev.quell.cost.Distances;
import dev.quell.cost.LossModel;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.work.Tuning;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The connected sites that a network runs on, numbered from 0 as slots, with their prices. Each
 * slot holds a token; those that only connect the others hold tokens beyond the program's.
 */
public final class Region {
  private final int[] sites;
  private final CouplingGraph graph;
  private final Supplier<SupportCosts> supportCosts;
  final Tuning tuning;

  /** Per edge, of a gate without any pulse, and with its crosstalk onto the region. */
  final float[] gateCost;

  final float[] gateTime;

  /** Per slot. */
  final float[] pulseCost;

  final float[] pulseTime;

  /** Of one unit of time for which all slots wait. */
  final float waitCost;

  private Region(Problem problem, int[] sites) {
    this.sites = sites;
    tuning = problem.tuning();
    LossModel model = problem.model();
    Prices prices = problem.prices();
    Layout slots = new Layout(problem.graph(), sites);
    int[] edges =
        IntStream.range(0, problem.graph().edgeCount())
            .filter(
                e ->
                    slots.qubitAt(problem.graph().low(e)) != NONE
                        && slots.qubitAt(problem.graph().high(e)) != NONE)
            .toArray();
    graph =
        new CouplingGraph(
            sites.length,
            IntStream.of(edges)
                .mapToObj(
                    e ->
                        new int[] {
                          slots.qubitAt(problem.graph().low(e)),
                          slots.qubitAt(problem.graph().high(e))
                        })
                .toList());
    pulseCost = new float[sites.length];
    pulseTime = new float[sites.length];
    for (int slot = 0; slot < sites.length; slot++) {
      pulseCost[slot] = (float) (model.loss(LossModel.PULSE, sites[slot]) * prices.perLoss);
      pulseTime[slot] = (float) (model.seconds(LossModel.PULSE, sites[slot]) / prices.unitSeconds);
    }
    waitCost = (float) IntStream.of(sites).mapToDouble(site -> prices.waitCost[site]).sum();
    gateCost = new float[edges.length];
    gateTime = new float[edges.length];
    for (int e = 0; e < edges.length; e++) {
      int a = graph.low(e);
      int b = graph.high(e);
      float whole = prices.gateCost[edges[e]];
      gateCost[e] = Math.max(whole / 4, whole - pulseCost[a] - pulseCost[b]);
      gateTime[e] =
          Math.max(0.1f, prices.gateTime[edges[e]] - Math.max(pulseTime[a], pulseTime[b]));
      for (Leak leak : model.leaksFrom(edges[e])) {
        gateCost[e] += slots.qubitAt(leak.spectator()) == NONE ? 0 : prices.cost(leak);
      }
    }
    supportCosts = Suppliers.memoize(() -> new SupportCosts(graph, gateCost));
  }

  /** On no device: all gates cost the same, and pulses and waits only break ties. */
  Region(CouplingGraph graph, Tuning tuning) {
    this.graph = graph;
    this.tuning = tuning;
    sites = IntStream.range(0, graph.size()).toArray();
    gateCost = gateTime = filled(graph.edgeCount(), 1);
    pulseCost = pulseTime = filled(graph.size(), 0.02f);
    waitCost = 0.2f;
    supportCosts = Suppliers.memoize(() -> new SupportCosts(graph, gateCost));
  }

  private static float[] filled(int length, float value) {
    float[] values = new float[length];
    Arrays.fill(values, value);
    return values;
  }

  /**
   * Some sites, as the first slots, and the cheapest paths between them; null if there are none.
   */
  public static @Nullable Region around(Problem problem, int[] held) {
    Distances distances = problem.distances();
    Set<Integer> sites = new LinkedHashSet<>();
    IntStream.of(held).forEach(sites::add);
    BitSet joined = new BitSet();
    // For each site, the nearest one that is joined.
    int[] nearest = new int[held.length];
    Arrays.fill(nearest, held[0]);
    IntToDoubleFunction gap = i -> distances.cost[held[i] * distances.size + nearest[i]];
    for (int next = 0; next != NONE; ) {
      if (distances.steps[held[next] * distances.size + nearest[next]] == Distances.UNREACHABLE) {
        return null;
      }
      for (int site = held[next], goal = nearest[next];
          !joined.get(site);
          site = towards(problem, site, goal)) {
        joined.set(site);
        sites.add(site);
        for (int i = 0; i < held.length; i++) {
          nearest[i] =
              distances.cost[held[i] * distances.size + site] < gap.applyAsDouble(i)
                  ? site
                  : nearest[i];
        }
      }
      next = NONE;
      for (int i = 0; i < held.length; i++) {
        next =
            !joined.get(held[i]) && (next == NONE || gap.applyAsDouble(i) < gap.applyAsDouble(next))
                ? i
                : next;
      }
    }
    return sites.size() > Move.MOST_SLOTS
        ? null
        : new Region(problem, sites.stream().mapToInt(site -> site).toArray());
  }

  private static int towards(Problem problem, int site, int goal) {
    Distances distances = problem.distances();
    int row = goal * distances.size;
    for (int k = 0; k < problem.graph().degree(site); k++) {
      int next = problem.graph().neighbours(site)[k];
      if (distances.steps[row + next] + distances.edgeSteps[problem.graph().edges(site)[k]]
          <= distances.steps[row + site]) {
        return next;
      }
    }
    return site;
  }

  /** The site of each slot. */
  public int[] sites() {
    return sites;
  }

  public CouplingGraph graph() {
    return graph;
  }

  SupportCosts supportCosts() {
    return supportCosts.get();
  }
}
