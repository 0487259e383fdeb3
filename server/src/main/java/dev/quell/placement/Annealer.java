package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Places the free interacting qubits around the pinned ones, so that those which share blocks are
 * close, on quiet sites.
 *
 * <p>Method: simulated annealing of the weighted distance between partners, plus each qubit's
 * readout and waiting on its site. A move exchanges a qubit with a site near itself or near a
 * partner, and is priced in time proportional to the partners of the two. No guarantee.
 */
public final class Annealer {
  private static final int STAGES = 32;
  private static final int NEARBY = 32;

  private final Problem problem;
  private final CouplingGraph graph;
  private final CouplingGraph interactions;
  private final Pins pins;
  private final boolean[] pinnedSites;

  /** The interacting qubits that are free. */
  private final int[] movers;

  private final int[] qubits;

  /** For each site, {@link #NEARBY} others: half are its neighbours, and half are theirs. */
  private final short[] nearby;

  private final float[][] useCost;
  private final float[] distance;
  private final float[] waitCost;
  private final float[][] weights;
  private final float[] waiting;
  private final float siteShare;
  private final float meanWeight;

  /** A block weighs {@code decay} times less for each block that comes before it on its qubits. */
  public Annealer(Problem problem, Timeline timeline, int[] order, double decay, Pins pins) {
    this.pins = pins;
    this.problem = problem;
    BlockGraph blocks = problem.blocks();
    graph = problem.graph();
    pinnedSites = pins.taken(graph.size());
    interactions = blocks.interactions();
    qubits = blocks.activeQubits();
    movers = IntStream.of(qubits).filter(qubit -> !pins.holds(qubit)).toArray();
    distance = problem.distances().cost;
    waitCost = problem.prices().waitCost;
    useCost = problem.prices().useCost;
    nearby = nearby(graph);
    double[] pairWeight = new double[interactions.edgeCount()];
    double[] next = new double[blocks.qubitCount()];
    Arrays.fill(next, 1);
    for (int node : order) {
      if (blocks.isBlock(node)) {
        double weight = Math.min(next[blocks.first(node)], next[blocks.second(node)]);
        pairWeight[blocks.pair(node)] += weight;
        next[blocks.first(node)] *= decay;
        next[blocks.second(node)] *= decay;
      }
    }
    double total = Arrays.stream(pairWeight).sum();
    meanWeight = (float) (total / qubits.length);
    weights = new float[blocks.qubitCount()][];
    waiting = new float[blocks.qubitCount()];

    // Sites matter for the whole circuit, so they are scaled down as the blocks were.
    siteShare =
        (float) (problem.tuning().getFloat(Knob.ANNEAL_SITE_WEIGHT) * total / blocks.blockCount());
    for (int qubit : qubits) {
      weights[qubit] = new float[interactions.degree(qubit)];
      for (int k = 0; k < weights[qubit].length; k++) {
        weights[qubit][k] = (float) pairWeight[interactions.edges(qubit)[k]];
      }
      waiting[qubit] = siteShare * timeline.timeInUse(qubit);
    }
  }

  private static short[] nearby(CouplingGraph graph) {
    short[] nearby = new short[NEARBY * graph.size()];
    for (int site = 0; site < graph.size(); site++) {
      int degree = graph.degree(site);
      for (int i = 0, k = 0; i < NEARBY / 2; i++, k = k + 1 == degree ? 0 : k + 1) {
        // Where a site has more neighbours than there are places, each site takes others.
        int next =
            degree == 0
                ? site
                : graph.neighbours(site)[degree > NEARBY / 2 ? (site + k) % degree : k];
        int[] further = graph.neighbours(next);
        nearby[site * NEARBY + 2 * i] = (short) next;
        nearby[site * NEARBY + 2 * i + 1] =
            (short) (degree == 0 ? site : further[i / degree % further.length]);
      }
    }
    return nearby;
  }

  /** About how many microseconds a move takes. */
  public double workPerMove() {
    return 0.03 + 0.005 * interactions.edgeCount() / qubits.length;
  }

  /**
   * Anneals from a cluster around {@code centre}, or from a {@link Growth}. A {@code heat} near 1
   * melts it, and one near 0.1 only rearranges it.
   */
  public int[] place(int centre, double heat, long moves, SplittableRandom random) {
    Tuning tuning = problem.tuning();
    // Too few moves cannot untangle a melted layout, but they can mend one that was grown.
    boolean grows =
        pins.isEmpty()
            && moves < tuning.get(Knob.ANNEAL_MOVES_TO_MELT) * qubits.length * qubits.length;
    Layout layout = grows ? Growth.layout(problem, weights, centre, random) : cluster(centre);
    double hottest =
        tuning.get(Knob.ANNEAL_HOTTEST)
            * (grows ? Math.min(heat, tuning.get(Knob.ANNEAL_HEAT_IF_GROWN)) : heat);
    double temperature = hottest * meanWeight;
    double cooling =
        StrictMath.pow(problem.tuning().get(Knob.ANNEAL_COLDEST) / hottest, 1.0 / STAGES);
    for (int stage = 0; stage < STAGES && movers.length > 0; stage++, temperature *= cooling) {
      for (long move = 0; move < moves / STAGES; move++) {
        if ((move & 255) == 0 && problem.stop().outOfTime()) {
          return layout.sites();
        }
        attempt(layout, (float) temperature, random.nextLong());
      }
    }
    return layout.sites();
  }

  /** Fills the sites nearest to one. Where groups are several, a pinned one stays at its pin. */
  private Layout cluster(int centre) {
    Layout layout = new Layout(graph, pins.layout(weights.length));
    int[] centreOf = new int[weights.length];
    Arrays.fill(centreOf, centre);
    for (int[] group : pins.isEmpty() ? List.<int[]>of() : interactions.components()) {
      int pin =
          IntStream.of(group).filter(pins::holds).map(pins::siteOf).findFirst().orElse(centre);
      IntStream.of(group).forEach(q -> centreOf[q] = group.length < qubits.length ? pin : centre);
    }
    for (int qubit : movers) {
      problem.stop().checkCancelled();
      int row = centreOf[qubit] * graph.size();
      int nearest = NONE;
      for (int site : problem.parts().sitesFor(qubit)) {
        if (layout.qubitAt(site) == NONE
            && (nearest == NONE || distance[row + site] < distance[row + nearest])) {
          nearest = site;
        }
      }
      layout.put(qubit, nearest);
    }
    return layout;
  }

  /** One move, drawing all its choices from the 64 bits of {@code dice}. */
  private void attempt(Layout layout, float temperature, long dice) {
    int qubit = movers[(int) (((dice & 0xFFFF) * movers.length) >> 16)];
    int from = layout.siteOf(qubit);
    int[] partners = interactions.neighbours(qubit);
    // Masks and a table, since branches on dice are mispredicted.
    int partner = partners[pick(dice >> 18, partners.length)];
    int staysHome = ((int) (dice >> 16 & 3) - 1) >> 31;
    int anchor = partner + ((qubit - partner) & staysHome);
    int to = nearby[layout.siteOf(anchor) * NEARBY + ((int) (dice >> 28) & (NEARBY - 1))];
    int other = layout.qubitAt(to);
    if (to == from || pinnedSites[to]) {
      return;
    }
    float delta = halfDelta(layout.sites(), qubit, other, from, to);
    delta += other == NONE ? 0 : halfDelta(layout.sites(), other, qubit, to, from);
    if (delta < temperature * Metropolis.tolerance(dice >> 49)) {
      layout.exchange(from, to);
    }
  }

  private static int pick(long bits, int count) {
    return (int) (((bits & 1023) * count) >> 10);
  }

  /** The change if {@code mover} and {@code other} trade sites, counting only mover's terms. */
  private float halfDelta(int[] siteOf, int mover, int other, int from, int to) {
    float delta =
        waiting[mover] * (waitCost[to] - waitCost[from])
            + siteShare * (useCost[mover][to] - useCost[mover][from]);
    int oldRow = from * graph.size();
    int newRow = to * graph.size();
    int[] partners = interactions.neighbours(mover);
    float[] weight = weights[mover];
    for (int k = 0; k < partners.length; k++) {
      if (partners[k] != other) {
        int site = siteOf[partners[k]];
        delta += weight[k] * (distance[newRow + site] - distance[oldRow + site]);
      }
    }
    return delta;
  }
}
