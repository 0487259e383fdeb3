package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Node;
import dev.quell.cost.Distances;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Timeline;
import dev.quell.search.BestMoves;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Routes one node at a time, in a fixed order on each wire, keeping the best few layouts after
 * each.
 *
 * <p>Method: for each block, place any of its qubits that have no site yet. Sort the states into
 * buckets by how many steps apart the two are. From the farthest bucket down, keep the best
 * distinct layouts and extend them by each swap that brings the pair closer. Then run the block,
 * and branch on fusing a swap into it and on any swap that helps two other blocks. Every state has
 * run the same blocks, so scores compare exactly. It always finishes, with no guarantee of quality.
 *
 * <p>Cost: O(blocks · width · distance) states, each priced by {@link MovePrices}. Deterministic.
 */
public final class InOrderBeam {

  private static final int STAY = -1;

  private final Problem problem;
  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final Distances distances;
  private final int[] forwardOrder;
  private final boolean backwards;

  /** As it was given, until each step puts in the node that it took. */
  private final int[] order;

  private final ReadyNodes ready;
  private final Lookahead lookahead;
  private final MovePrices prices;
  private final Moves moves;
  private final int sideSwapInterval;
  private final int sitesPerPlacement;
  private final float approachWeight;
  private final float pairAttraction;
  private final float margin;
  private final float leastSideGain;
  private final float leastRelief;
  private final IntList sideSwaps = new IntList();
  private final Shortlist[] buckets;
  private final Shortlist shortlist = new Shortlist();

  /** For one qubit in one state. */
  private final BestMoves bestSites = new BestMoves(Integer.SIZE);

  /** States by number. All but the free ones belong to the current step. */
  private BeamState[] states = new BeamState[16];

  private int stateCount;
  private final IntList free = new IntList();
  private final IntList inUse = new IntList();
  private boolean[] survives = new boolean[16];
  private IntList beam = new IntList();
  private IntList nextBeam = new IntList();
  private int width;
  private int anchor;
  private int lastQubit = NONE;

  /** Scores are stored as floats relative to this, so that they keep their precision. */
  private double base;

  /** The order is given forwards even for a search that goes backwards. */
  public InOrderBeam(
      Problem problem, int[] forwardOrder, boolean backwards, Weights weights, int width) {
    this.problem = problem;
    this.forwardOrder = forwardOrder;
    this.backwards = backwards;
    this.width = width;
    blocks = problem.blocks();
    graph = problem.graph();
    distances = problem.distances();
    Tuning tuning = problem.tuning();
    sitesPerPlacement = tuning.getInt(Knob.IN_ORDER_SITES_PER_PLACEMENT);
    approachWeight = weights.approach();
    pairAttraction = tuning.getFloat(Knob.IN_ORDER_ATTRACTION);
    margin = tuning.getFloat(Knob.IN_ORDER_MARGIN);
    leastSideGain = tuning.getFloat(Knob.IN_ORDER_LEAST_SIDE_GAIN);
    leastRelief = tuning.getFloat(Knob.IN_ORDER_LEAST_RELIEF);
    order = backwards ? Route.reverse(forwardOrder) : forwardOrder.clone();
    ready = new ReadyNodes(problem, order, weights.urgency());
    Timeline timeline = new Timeline(problem, forwardOrder, weights.duration());
    lookahead = new Lookahead(problem, order, weights);
    prices = new MovePrices(problem, timeline, lookahead, backwards, weights.delayWeight());
    moves = new Moves(problem, lookahead, prices);
    // Looking for side swaps visits every qubit, so narrow beams on wide circuits do it less often.
    sideSwapInterval = 1 + blocks.activeQubits().length / (16 + 4 * Math.min(width, 12));
    buckets = new Shortlist[distances.mostSteps() + 1];
    Arrays.setAll(buckets, steps -> new Shortlist());
  }

  /**
   * The best route, forwards; null if time ran out and another plan exists.
   *
   * @param start the site of each qubit, or {@link Layout#NONE} to place it on first use
   * @param anchor the site to begin near if no qubit has one
   */
  public @Nullable Route run(int[] start, int anchor) {
    this.anchor = anchor;
    beam.add(allocate());
    BeamState first = states[beam.get(0)];
    for (int qubit : blocks.activeQubits()) {
      if (start[qubit] != NONE) {
        moves.place(first, qubit, start[qubit]);
      }
    }
    if (IntStream.of(blocks.activeQubits()).anyMatch(qubit -> start[qubit] == NONE)) {
      // A pinned qubit that is in no block still keeps others from being placed on its site.
      Pins pins = problem.ends().first(backwards);
      IntStream.of(pins.qubits())
          .filter(qubit -> first.siteOf(qubit) == NONE)
          .forEach(qubit -> moves.place(first, qubit, pins.siteOf(qubit)));
    }
    int[] waiting = waitingQubits();
    for (int step = 0; step < order.length; step++) {
      if (problem.stop().shouldAbandon()) {
        return null;
      }
      width = problem.stop().timedOut() ? 1 : width;
      order[step] = ready.take(leader());
      if (blocks.isBlock(order[step])) {
        routeBlock(step, waiting[order[step]]);
      } else {
        lookahead.ran(order[step]);
        for (int i = 0; i < beam.size(); i++) {
          moves.runFence(states[beam.get(i)], order[step]);
        }
      }
    }
    return bestRoute();
  }

  private BeamState leader() {
    BeamState best = states[beam.get(0)];
    for (int i = 1; i < beam.size(); i++) {
      best = score(states[beam.get(i)]) < score(best) ? states[beam.get(i)] : best;
    }
    return best;
  }

  /** For each block, how many qubits have begun by then and so wait if it is delayed. */
  private int[] waitingQubits() {
    int[] waiting = new int[order.length];
    boolean[] begun = new boolean[blocks.qubitCount()];
    int count = 0;
    for (int node : forwardOrder) {
      if (blocks.isBlock(node)) {
        count += (begun[blocks.first(node)] ? 0 : 1) + (begun[blocks.second(node)] ? 0 : 1);
        begun[blocks.first(node)] = begun[blocks.second(node)] = true;
        waiting[node] = count;
      }
    }
    return waiting;
  }

  private void routeBlock(int step, int waitingQubits) {
    int block = order[step];
    int a = blocks.first(block);
    int b = blocks.second(block);
    prices.begin(block, waitingQubits);
    for (int i = 0; i < beam.size(); i++) {
      BeamState state = states[beam.get(i)];
      state.tension += prices.tensionChange(state);
    }
    BeamState any = states[beam.get(0)];
    base = any.cost + any.tension;
    boolean placeA = any.siteOf(a) == NONE;
    boolean placeB = any.siteOf(b) == NONE;
    if (placeA) {
      place(a, b);
    }
    if (placeB) {
      place(b, a);
    }
    lastQubit = a;
    bringTogether(a, b, step);
    prices.end(block);
    runAndBranch(block, step);
    if (step % sideSwapInterval == 0) {
      findSideSwaps();
      for (int i = 0; i < sideSwaps.size(); i++) {
        branchOnSwap(sideSwaps.get(i), step + 1);
      }
    }
  }

  /**
   * Lists the swaps, anywhere, that would pay for themselves in the best state by helping both
   * their qubits. Waiting for either qubit's turn would often lose the chance.
   */
  private void findSideSwaps() {
    sideSwaps.clear();
    BeamState state = leader();
    for (int qubit : blocks.activeQubits()) {
      int a = state.siteOf(qubit);
      for (int k = 0; a != NONE && k < graph.degree(a); k++) {
        int b = graph.neighbours(a)[k];
        float relief = state.qubitAt(b) > qubit ? -prices.swapTension(state, a, b) : 0;
        if (relief > leastRelief
            && relief > prices.swapCost(state, graph.edges(a)[k], a, b) + leastSideGain) {
          sideSwaps.add(graph.edges(a)[k]);
        }
      }
    }
  }

  private void branchOnSwap(int edge, int step) {
    problem.stop().checkCancelled();
    for (int i = 0; i < beam.size(); i++) {
      int index = beam.get(i);
      shortlist.add(index, STAY, states[index].hash, score(states[index]));
      offerSwap(shortlist, index, edge, graph.low(edge), graph.high(edge), leastSideGain);
    }
    keepBest(step);
  }

  /** Tries the best few free sites for a qubit in each state. */
  private void place(int qubit, int partner) {
    for (int i = 0; i < beam.size(); i++) {
      problem.stop().checkCancelled();
      BeamState state = states[beam.get(i)];
      findSites(state, qubit, partner);
      for (int k = 0; k < bestSites.size(); k++) {
        int site = (int) bestSites.move(k);
        long hash = prices.placedHash(state, qubit, site);
        shortlist.add(beam.get(i), site, hash, score(state) + bestSites.score(k));
      }
    }
    for (int pick = shortlist.pick(width) - 1; pick >= 0; pick--) {
      int child = copyOf(shortlist.parent(pick));
      moves.place(states[child], qubit, shortlist.move(pick));
      nextBeam.add(child);
    }
    promoteNextBeam();
  }

  private void findSites(BeamState state, int qubit, int partner) {
    int partnerSite = state.siteOf(partner);
    boolean alone = partnerSite == NONE;
    int near = !alone ? partnerSite : lastQubit == NONE ? anchor : state.siteOf(lastQubit);
    float attraction = alone && lastQubit != NONE ? pairAttraction : approachWeight;
    int row = near * distances.size;
    float bar = Float.POSITIVE_INFINITY;
    bestSites.clear();
    for (int site : problem.parts().sitesFor(qubit)) {
      if (state.qubitAt(site) != NONE) {
        continue;
      }
      float score = attraction * distances.cost[row + site] + prices.entryCost(state, site, qubit);
      if (score >= bar) {
        continue;
      }
      score += prices.pull(state, qubit, site);
      if (alone) {
        score +=
            prices.pull(state, partner, site)
                + (hasFreeNeighbour(state, site) ? 0 : approachWeight);
      }
      if (score < bar) {
        bestSites.addToGroup(score, site, sitesPerPlacement);
        bar = bestSites.size() < sitesPerPlacement ? bar : bestSites.score(sitesPerPlacement - 1);
      }
    }
  }

  private boolean hasFreeNeighbour(BeamState state, int site) {
    for (int neighbour : graph.neighbours(site)) {
      if (state.qubitAt(neighbour) == NONE) {
        return true;
      }
    }
    return false;
  }

  /** Leaves only states in which the two qubits are adjacent. Bucket 0 collects those. */
  private void bringTogether(int a, int b, int step) {
    int farthest = 0;
    for (int i = 0; i < beam.size(); i++) {
      BeamState state = states[beam.get(i)];
      int from = state.siteOf(a);
      int to = state.siteOf(b);
      int bucket = bucket(from, to);
      buckets[bucket].add(beam.get(i), STAY, state.hash, score(state) + approach(from, to));
      farthest = Math.max(farthest, bucket);
    }
    for (int bucket = farthest; bucket >= 0; bucket--) {
      Shortlist options = buckets[bucket];
      problem.stop().checkCancelled();
      int picks = options.pick(width);
      for (int pick = 0; pick < picks; pick++) {
        int index = take(options, pick, step);
        if (bucket == 0) {
          nextBeam.add(index);
        } else {
          int from = states[index].siteOf(a);
          int to = states[index].siteOf(b);
          offerStepsTowards(index, from, to);
          offerStepsTowards(index, to, from);
        }
      }
    }
    promoteNextBeam();
  }

  private int bucket(int from, int to) {
    int steps = distances.steps[from * distances.size + to];
    return steps == 1 || distances.edgeToUse(from, to) != NONE ? 0 : steps;
  }

  private float approach(int from, int to) {
    return approachWeight * distances.cost[from * distances.size + to];
  }

  private void offerStepsTowards(int index, int from, int to) {
    int row = to * distances.size;
    int[] neighbours = graph.neighbours(from);
    int[] edges = graph.edges(from);
    for (int k = 0; k < neighbours.length; k++) {
      int next = neighbours[k];
      if (next != to && distances.steps[row + next] < distances.steps[row + from]) {
        offerSwap(buckets[bucket(next, to)], index, edges[k], from, next, approach(next, to));
      }
    }
  }

  private void offerSwap(Shortlist options, int index, int edge, int a, int b, float extra) {
    BeamState state = states[index];
    float change = prices.swapCost(state, edge, a, b) + prices.swapTension(state, a, b);
    options.add(index, edge, prices.swappedHash(state, a, b), score(state) + change + extra);
  }

  private void runAndBranch(int block, int step) {
    boolean fusable = problem.prices().fusedGates[block] < Node.SWAP_GATES;
    for (int i = 0; i < beam.size(); i++) {
      int index = beam.get(i);
      BeamState state = states[index];
      int edge = moves.runBlock(state, block);
      shortlist.add(index, STAY, state.hash, score(state));
      if (fusable) {
        offerSwap(shortlist, index, edge, graph.low(edge), graph.high(edge), 0);
      }
    }
    keepBest(step + 1);
  }

  /** Makes the next beam from the shortlist, without the options that are hopelessly behind. */
  private void keepBest(int step) {
    int picks = shortlist.pick(width);
    float best = Float.POSITIVE_INFINITY;
    for (int pick = 0; pick < picks; pick++) {
      best = Math.min(best, shortlist.score(pick));
    }
    for (int pick = 0; pick < picks; pick++) {
      if (!(shortlist.score(pick) > best + margin)) {
        nextBeam.add(take(shortlist, pick, step));
      }
    }
    promoteNextBeam();
  }

  private int take(Shortlist options, int pick, int step) {
    if (options.move(pick) == STAY) {
      return options.parent(pick);
    }
    int child = copyOf(options.parent(pick));
    moves.swap(states[child], options.move(pick), step);
    return child;
  }

  private float score(BeamState state) {
    return (float) (state.cost + state.tension - base);
  }

  private int copyOf(int parent) {
    int child = allocate();
    states[child].copy(states[parent]);
    return child;
  }

  private int allocate() {
    if (free.size() == 0) {
      if (stateCount == states.length) {
        states = Arrays.copyOf(states, 2 * stateCount);
        survives = new boolean[2 * stateCount];
      }
      states[stateCount] = prices.newState();
      free.add(stateCount++);
    }
    int index = free.removeUnordered(free.size() - 1);
    inUse.add(index);
    return index;
  }

  /** Makes the next beam the current one and frees every other state. */
  private void promoteNextBeam() {
    IntList old = beam;
    beam = nextBeam;
    nextBeam = old;
    nextBeam.clear();
    for (int i = 0; i < beam.size(); i++) {
      survives[beam.get(i)] = true;
    }
    for (int i = 0; i < inUse.size(); i++) {
      int index = inUse.get(i);
      if (!survives[index]) {
        free.add(index);
      }
      survives[index] = false;
    }
    inUse.clear();
    inUse.addAll(beam);
  }

  private Route bestRoute() {
    BeamState best = leader();
    Route.Builder lastToFirst = new Route.Builder();
    Trail trail = best.trail;
    for (int step = order.length; step >= 0; step--) {
      for (; trail != null && trail.step() == step; trail = trail.earlier()) {
        lastToFirst.add(NONE, trail.edge());
      }
      lastToFirst.add(step > 0 ? order[step - 1] : NONE, NONE);
    }
    int[] end = Layout.empty(blocks.qubitCount());
    for (int qubit : blocks.activeQubits()) {
      end[qubit] = best.siteOf(qubit);
    }
    Route route = lastToFirst.from(end);
    return backwards ? route : route.reversed(graph);
  }
}
