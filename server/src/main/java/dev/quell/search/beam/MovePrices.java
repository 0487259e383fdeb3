package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.cost.LossModel;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import dev.quell.search.beam.Lookahead.Pulls;
import dev.quell.work.Knob;
import java.util.SplittableRandom;

/**
 * Prices the moves of the in-order beam: placing a qubit, swapping, and running a node.
 *
 * <p>A state's score is its cost plus its tension. Cost has four parts: gates on their couplers;
 * crosstalk onto sites in use; each site's waiting and readout, charged when it is first used; and
 * time, both as the idling of the two sites and as a later end to the whole circuit. Pricing a move
 * takes time in proportion to the look-ahead partners of two qubits, allocates nothing, and changes
 * no state.
 */
final class MovePrices {
  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final LossModel model;
  private final Prices prices;
  private final Timeline timeline;
  private final Lookahead lookahead;
  private final boolean backwards;

  /** By site, at the end that the beam starts from. */
  private final boolean[] pinned;

  private final boolean leaky;
  private final float[] distance;
  private final int siteCount;
  private final int occupants;

  private final long[] qubitKeys;
  private final long[] siteKeys;

  /** By qubit + 1, the longest path from its next block to the end; 0 for no qubit. */
  private final float[] remaining;

  private final float idleCost;
  private final float delayWeight;
  private float horizonCost;
  private float timeAhead;
  private int routing = NONE;

  MovePrices(
      Problem problem,
      Timeline timeline,
      Lookahead lookahead,
      boolean backwards,
      float delayWeight) {
    this.delayWeight = delayWeight;
    this.timeline = timeline;
    this.lookahead = lookahead;
    this.backwards = backwards;
    blocks = problem.blocks();
    graph = problem.graph();
    model = problem.model();
    prices = problem.prices();
    pinned = problem.ends().first(backwards).taken(graph.size());
    leaky = model.hasLeaks();
    distance = problem.distances().cost;
    siteCount = graph.size();
    occupants = blocks.qubitCount();

    SplittableRandom keys = new SplittableRandom(0);
    qubitKeys = keys.longs(occupants + 1L).toArray();
    siteKeys = keys.longs(siteCount).toArray();
    qubitKeys[0] = 0;
    remaining = new float[occupants + 1];
    for (int qubit : blocks.activeQubits()) {
      updateRemaining(qubit);
    }
    idleCost = problem.tuning().getFloat(Knob.WEIGHT_IDLE) * prices.typicalWaitCost;
  }

  /** A state in which no qubit has a site. */
  BeamState newState() {
    BeamState state = new BeamState(occupants, siteCount, leaky);
    for (float path : remaining) {
      state.horizon = Math.max(state.horizon, path);
    }
    return state;
  }

  /** Begins to route a block, while {@code waitingQubits} are in use. */
  void begin(int block, int waitingQubits) {
    routing = block;
    horizonCost = delayWeight * waitingQubits * prices.typicalWaitCost;
    timeAhead = timeline.timeAfter(block);
    lookahead.advance(blocks.first(block), blocks.second(block));
  }

  /** What {@link #begin} has changed in a state's tension. */
  float tensionChange(BeamState state) {
    int a = blocks.first(routing);
    int b = blocks.second(routing);
    return tension(state, lookahead.firstChange, state.siteOf(a))
        + tension(state, lookahead.secondChange, state.siteOf(b));
  }

  private float tension(BeamState state, Pulls pulls, int site) {
    if (site == NONE) {
      return 0;
    }
    int row = site * siteCount;
    float sum = 0;
    for (int i = 0; i < pulls.size; i++) {
      int other = state.siteOf(pulls.partners[i]);
      sum += other == NONE ? 0 : pulls.weights[i] * distance[row + other];
    }
    return sum;
  }

  /** The tension that putting an unplaced qubit on a site adds. */
  float pull(BeamState state, int qubit, int site) {
    return tension(state, lookahead.pullsOn(qubit), site);
  }

  long placedHash(BeamState state, int qubit, int site) {
    return state.hash + qubitKeys[qubit + 1] * siteKeys[site];
  }

  /** What it costs to start using a site for a qubit's first block; 0 if it is in use. */
  float entryCost(BeamState state, int site, int qubit) {
    return state.clocks[site] > 0 ? 0 : entryCost(state, site, qubit, timeline.timeInUse(qubit));
  }

  private float entryCost(BeamState state, int site, int qubit, float time) {
    // A pinned qubit that is in no block has no row.
    float[] useCost = qubit == NONE ? null : prices.useCost[qubit];
    float readout = useCost == null ? 0 : useCost[site];
    float owed = leaky ? state.crosstalkOwed(site) : 0;
    return prices.waitCost[site] * time + readout + owed;
  }

  long swappedHash(BeamState state, int a, int b) {
    long qubits = qubitKeys[state.qubitAt(a) + 1] - qubitKeys[state.qubitAt(b) + 1];
    return state.hash + qubits * (siteKeys[b] - siteKeys[a]);
  }

  /** The change in tension if two sites are swapped. */
  float swapTension(BeamState state, int a, int b) {
    int p = state.qubitAt(a);
    int q = state.qubitAt(b);
    return (p == NONE ? 0 : halfTension(state, p, a, b))
        + (q == NONE ? 0 : halfTension(state, q, b, a));
  }

  private float halfTension(BeamState state, int mover, int from, int to) {
    Pulls pulls = lookahead.pullsOn(mover);
    int oldRow = from * siteCount;
    int newRow = to * siteCount;
    float delta = 0;
    for (int i = 0; i < pulls.size; i++) {
      int site = state.siteOf(pulls.partners[i]);
      // The two that trade places stay as far apart as they were.
      if (site != NONE && site != to) {
        delta += pulls.weights[i] * (distance[newRow + site] - distance[oldRow + site]);
      }
    }
    return delta;
  }

  /** The change in cost if the two sites of an edge are swapped, at the lowest of three prices. */
  float swapCost(BeamState state, int edge, int a, int b) {
    if (isFreeSwap(state, a, b)) {
      return 0;
    }
    int p = state.qubitAt(a);
    int q = state.qubitAt(b);
    float cost =
        gatesCost(state, edge, a, b, swapGates(p, fusedPosition(state, p, q)), pathAfter(p, q));
    cost += state.clocks[a] > 0 ? 0 : swapEntryCost(state, a, p, q);
    cost += state.clocks[b] > 0 ? 0 : swapEntryCost(state, b, q, p);
    return cost;
  }

  boolean isFreeSwap(BeamState state, int a, int b) {
    return state.clocks[a] == 0 && state.clocks[b] == 0 && !pinned[a] && !pinned[b];
  }

  /** The position on {@code p} of the block that a swap with {@code q} is fused into, or -1. */
  int fusedPosition(BeamState state, int p, int q) {
    int position = p == NONE || q == NONE ? NONE : lookahead.fusable(p, q, routing);
    return position != NONE && !state.isFused(p, position) ? position : NONE;
  }

  float swapGates(int p, int fusedPosition) {
    return fusedPosition == NONE
        ? Node.SWAP_GATES
        : prices.fusedGates[lookahead.blockAt(p, fusedPosition)];
  }

  /** The longest path that must still follow on either of two qubits. */
  float pathAfter(int p, int q) {
    return Math.max(remaining[p + 1], remaining[q + 1]);
  }

  /** When some gates would end. Never 0, which marks an unused site. */
  float finish(BeamState state, int edge, int a, int b, float gates) {
    return Math.max(
        Math.max(state.clocks[a], state.clocks[b]) + gates * prices.gateTime[edge], 1e-3f);
  }

  /** Of running a block whose qubits are on an edge. */
  float blockCost(BeamState state, int block, int edge) {
    int p = blocks.first(block);
    int q = blocks.second(block);
    int a = state.siteOf(p);
    int b = state.siteOf(q);
    return entryCost(state, a, p)
        + entryCost(state, b, q)
        + gatesCost(state, edge, a, b, prices.blockGates[block], pathAfter(p, q));
  }

  private float swapEntryCost(BeamState state, int site, int leaving, int arriving) {
    return entryCost(state, site, arriving == NONE ? leaving : arriving, timeAhead);
  }

  private float gatesCost(BeamState state, int edge, int a, int b, float gates, float pathAfter) {
    float[] clocks = state.clocks;
    float start = Math.max(clocks[a], clocks[b]);
    float finish = finish(state, edge, a, b, gates);
    float idle =
        (clocks[a] > 0 ? finish - clocks[a] : finish - start)
            + (clocks[b] > 0 ? finish - clocks[b] : finish - start);
    float cost = gates * prices.gateCost[edge] + idleCost * idle;
    cost += horizonCost * Math.max(0, finish + pathAfter - state.horizon);
    if (leaky) {
      for (Leak leak : model.leaksFrom(edge)) {
        cost += state.isInUse(leak.spectator()) ? gates * prices.cost(leak) : 0;
      }
    }
    return cost;
  }

  /** Ends the routing of a block. Then {@link Moves#runBlock} must be called on every state. */
  void end(int block) {
    routing = NONE;
    lookahead.ran(block);
    updateRemaining(blocks.first(block));
    updateRemaining(blocks.second(block));
  }

  private void updateRemaining(int qubit) {
    int next = lookahead.next(qubit);
    remaining[qubit + 1] = next == NONE ? 0 : timeline.remaining(next, backwards);
  }
}
