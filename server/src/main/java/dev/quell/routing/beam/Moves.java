package dev.quell.routing.beam;

import static dev.quell.routing.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.cost.LossModel;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.routing.beam.Lookahead.Pulls;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.Timeline;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Prices and makes the moves of the in-order beam: placing a qubit, swapping, and running a node.
 *
 * <p>A state's score is its cost plus its tension. Cost has four parts: gates on their couplers;
 * crosstalk onto sites in use; each site's waiting and readout, charged when it is first used; and
 * time, both as the idling of the two sites and as a later end to the whole circuit. Pricing a move
 * takes time in proportion to the look-ahead partners of two qubits, and allocates nothing.
 */
final class Moves {
  private static final float IDLE_WEIGHT = 0.2f;

  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final LossModel model;
  private final Prices prices;
  private final Timeline timeline;
  private final Lookahead lookahead;
  private final boolean backwards;
  private final boolean freeSwaps;
  private final boolean leaky;
  private final float[] distance;
  private final int siteCount;
  private final int occupants;
  private final int fusedBits;
  private final long[] qubitKeys;
  private final long[] siteKeys;

  /** By qubit + 1, the longest path from its next block to the end; 0 for no qubit. */
  private final float[] remaining;

  private final float idleCost;
  private final float haste;
  private float horizonCost;
  private float timeAhead;
  private int routing = NONE;

  // What the last call of swapCost worked out, for swap to use.
  private int fusedPosition;
  private float swapGates;
  private float finish;

  Moves(Problem problem, Timeline timeline, Lookahead lookahead, boolean backwards, float haste) {
    this.haste = haste;
    this.timeline = timeline;
    this.lookahead = lookahead;
    this.backwards = backwards;
    blocks = problem.blocks();
    graph = problem.graph();
    model = problem.model();
    prices = problem.prices();
    freeSwaps = problem.choosesLayout();
    leaky = !model.device().crosstalk().isEmpty();
    distance = problem.distances().cost;
    siteCount = graph.size();
    occupants = blocks.qubitCount();
    fusedBits = occupants + siteCount;
    SplittableRandom keys = new SplittableRandom(0);
    qubitKeys = keys.longs(occupants + 1L).toArray();
    siteKeys = keys.longs(siteCount).toArray();
    qubitKeys[0] = 0;
    remaining = new float[occupants + 1];
    for (int qubit : blocks.activeQubits()) {
      updateRemaining(qubit);
    }
    idleCost = IDLE_WEIGHT * prices.typicalWaitCost;
  }

  BeamState newState() {
    return new BeamState(fusedBits + occupants, leaky ? 2 * siteCount : siteCount);
  }

  /** Makes a state empty. */
  void clear(BeamState state) {
    Arrays.fill(state.slots, 0, fusedBits, (short) NONE);
    for (float path : remaining) {
      state.horizon = Math.max(state.horizon, path);
    }
  }

  int siteOf(BeamState state, int qubit) {
    return state.slots[qubit];
  }

  int qubitAt(BeamState state, int site) {
    return state.slots[occupants + site];
  }

  /** Begins to route a block, while {@code waitingQubits} are in use. */
  void begin(int block, int waitingQubits) {
    routing = block;
    horizonCost = haste * waitingQubits * prices.typicalWaitCost;
    timeAhead = timeline.timeAfter(block);
    lookahead.advance(blocks.first(block), blocks.second(block));
  }

  /** Brings a state's tension up to date after {@link #begin}. */
  void retension(BeamState state) {
    int a = blocks.first(routing);
    int b = blocks.second(routing);
    state.tension +=
        tension(state, lookahead.firstChange, siteOf(state, a))
            + tension(state, lookahead.secondChange, siteOf(state, b));
  }

  private float tension(BeamState state, Pulls pulls, int site) {
    if (site == NONE) {
      return 0;
    }
    int row = site * siteCount;
    float sum = 0;
    for (int i = 0; i < pulls.size; i++) {
      int other = state.slots[pulls.partners[i]];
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

  void place(BeamState state, int qubit, int site) {
    state.tension += pull(state, qubit, site);
    state.hash = placedHash(state, qubit, site);
    state.slots[qubit] = (short) site;
    state.slots[occupants + site] = (short) qubit;
  }

  /** What it costs to start using a site for a qubit's first block; 0 if it is in use. */
  float entryCost(BeamState state, int site, int qubit) {
    return state.clocks[site] > 0 ? 0 : entryCost(state, site, qubit, timeline.timeInUse(qubit));
  }

  private float entryCost(BeamState state, int site, int qubit, float time) {
    float readout = qubit == NONE ? 0 : prices.useCost(qubit, site);
    float owed = leaky ? state.clocks[siteCount + site] : 0;
    return prices.waitCost[site] * time + readout + owed;
  }

  long swappedHash(BeamState state, int a, int b) {
    long qubits = qubitKeys[qubitAt(state, a) + 1] - qubitKeys[qubitAt(state, b) + 1];
    return state.hash + qubits * (siteKeys[b] - siteKeys[a]);
  }

  /** The change in tension if two sites are swapped. */
  float swapTension(BeamState state, int a, int b) {
    int p = qubitAt(state, a);
    int q = qubitAt(state, b);
    return (p == NONE ? 0 : halfTension(state, p, a, b))
        + (q == NONE ? 0 : halfTension(state, q, b, a));
  }

  private float halfTension(BeamState state, int mover, int from, int to) {
    Pulls pulls = lookahead.pullsOn(mover);
    int oldRow = from * siteCount;
    int newRow = to * siteCount;
    float delta = 0;
    for (int i = 0; i < pulls.size; i++) {
      int site = state.slots[pulls.partners[i]];
      // The two that trade places stay as far apart as they were.
      if (site != NONE && site != to) {
        delta += pulls.weights[i] * (distance[newRow + site] - distance[oldRow + site]);
      }
    }
    return delta;
  }

  /** The change in cost if the two sites of an edge are swapped, at the lowest of three prices. */
  float swapCost(BeamState state, int edge, int a, int b) {
    float[] clocks = state.clocks;
    fusedPosition = NONE;
    if (freeSwaps && clocks[a] == 0 && clocks[b] == 0) {
      swapGates = Float.NaN;
      return 0;
    }
    int p = qubitAt(state, a);
    int q = qubitAt(state, b);
    swapGates = Node.SWAP_GATES;
    if (p != NONE && q != NONE) {
      int position = lookahead.fusable(p, q, routing);
      if (position != NONE && (state.slots[fusedBits + p] & bit(position)) == 0) {
        fusedPosition = position;
        swapGates = prices.fusedGates[lookahead.blockAt(p, position)];
      }
    }
    float cost =
        gatesCost(state, edge, a, b, swapGates, Math.max(remaining[p + 1], remaining[q + 1]));
    cost += clocks[a] > 0 ? 0 : swapEntryCost(state, a, p, q);
    cost += clocks[b] > 0 ? 0 : swapEntryCost(state, b, q, p);
    return cost;
  }

  private float swapEntryCost(BeamState state, int site, int leaving, int arriving) {
    return entryCost(state, site, arriving == NONE ? leaving : arriving, timeAhead);
  }

  private float gatesCost(BeamState state, int edge, int a, int b, float gates, float pathAfter) {
    float[] clocks = state.clocks;
    float start = Math.max(clocks[a], clocks[b]);
    // Never 0, which marks an unused site.
    finish = Math.max(start + gates * prices.gateTime[edge], 1e-3f);
    float idle =
        (clocks[a] > 0 ? finish - clocks[a] : finish - start)
            + (clocks[b] > 0 ? finish - clocks[b] : finish - start);
    float cost = gates * prices.gateCost[edge] + idleCost * idle;
    cost += horizonCost * Math.max(0, finish + pathAfter - state.horizon);
    if (leaky) {
      for (Leak leak : model.leaksFrom(edge)) {
        cost += isInUse(state, leak.spectator()) ? gates * prices.cost(leak) : 0;
      }
    }
    return cost;
  }

  private boolean isInUse(BeamState state, int site) {
    return state.clocks[site] > 0 || qubitAt(state, site) != NONE;
  }

  private void commit(BeamState state, int edge, int a, int b, float gates, float pathAfter) {
    state.clocks[a] = state.clocks[b] = finish;
    state.horizon = Math.max(state.horizon, finish + pathAfter);
    if (leaky) {
      for (Leak leak : model.leaksFrom(edge)) {
        if (!isInUse(state, leak.spectator())) {
          state.clocks[siteCount + leak.spectator()] += gates * prices.cost(leak);
        }
      }
    }
  }

  /** Swaps an edge, once {@code step} nodes of the order have run. */
  void swap(BeamState state, int edge, int step) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    int p = qubitAt(state, a);
    int q = qubitAt(state, b);
    state.cost += swapCost(state, edge, a, b);
    state.tension += swapTension(state, a, b);
    state.hash = swappedHash(state, a, b);
    state.trail = new Trail(state.trail, step, edge);
    if (!Float.isNaN(swapGates)) {
      commit(state, edge, a, b, swapGates, Math.max(remaining[p + 1], remaining[q + 1]));
    }
    if (fusedPosition != NONE) {
      state.slots[fusedBits + p] |= bit(fusedPosition);
      state.slots[fusedBits + q] |= bit(lookahead.twin(p, fusedPosition));
    }
    state.slots[occupants + a] = (short) q;
    state.slots[occupants + b] = (short) p;
    if (p != NONE) {
      state.slots[p] = (short) b;
    }
    if (q != NONE) {
      state.slots[q] = (short) a;
    }
  }

  private static short bit(int position) {
    return (short) (1 << (position & (Lookahead.MEMORY - 1)));
  }

  /** Ends the routing of a block. Then {@link #runBlock} must be called on every state. */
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

  /** Runs a block whose qubits are adjacent, and returns their edge. */
  int runBlock(BeamState state, int block) {
    int p = blocks.first(block);
    int q = blocks.second(block);
    int a = siteOf(state, p);
    int b = siteOf(state, q);
    int edge = graph.edge(a, b);
    float gates = prices.blockGates[block];
    float pathAfter = Math.max(remaining[p + 1], remaining[q + 1]);
    state.cost +=
        entryCost(state, a, p)
            + entryCost(state, b, q)
            + gatesCost(state, edge, a, b, gates, pathAfter);
    commit(state, edge, a, b, gates, pathAfter);
    state.slots[fusedBits + p] &= (short) ~bit(lookahead.position(p) - 1);
    state.slots[fusedBits + q] &= (short) ~bit(lookahead.position(q) - 1);
    return edge;
  }

  /** Holds the sites in use of a fence's qubits until it is over. */
  void runFence(BeamState state, int fence) {
    float start = 0;
    int[] wires = blocks.node(fence).wires();
    for (int wire : wires) {
      if (wire < occupants && siteOf(state, wire) != NONE) {
        start = Math.max(start, state.clocks[siteOf(state, wire)]);
      }
    }
    for (int wire : wires) {
      if (wire < occupants
          && siteOf(state, wire) != NONE
          && state.clocks[siteOf(state, wire)] > 0) {
        state.clocks[siteOf(state, wire)] = start + prices.nodeTime[fence];
      }
    }
  }
}
