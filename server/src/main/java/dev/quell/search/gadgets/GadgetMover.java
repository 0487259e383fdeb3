package dev.quell.search.gadgets;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.search.gadgets.GadgetState.Trail;
import dev.quell.search.gadgets.LocalNetworks.Local;
import dev.quell.search.pauli.Move;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;

/**
 * Swaps tokens, runs each gadget as soon as it can run, and prices both. One serves one thread.
 *
 * <p>A score is what was paid, plus a pull for each gadget that is left, which grows with its gap.
 */
final class GadgetMover {
  /** In microseconds. */
  private static final double WORK_PER_PAIR = 0.006;

  private static final double WORK_PER_ENTRY = 0.002;
  private static final double WORK_PER_RUN = 0.1;
  private static final int DEEPEST = 31;

  private final Terrain terrain;
  private final CouplingGraph graph;
  private final Gadgets gadgets;
  private final Gadget[] all;
  private final LocalNetworks networks;
  private final float clockCost;
  private final float horizonCost;
  private final float[] pullOfGap;
  private final float[] weightAtDepth = new float[DEEPEST + 1];

  /** By pattern, the gates of the first network that was found for it. */
  private final int[] usualGates;

  private final IntList due = new IntList();
  private final int[] scratch;
  private final int[] slots;
  private double work;

  GadgetMover(
      Terrain terrain,
      Gadgets gadgets,
      LocalNetworks networks,
      GadgetWeights weights,
      Tuning tuning) {
    this.terrain = terrain;
    this.gadgets = gadgets;
    this.networks = networks;
    graph = terrain.graph;
    all = gadgets.all.toArray(Gadget[]::new);
    double forTheEnd = tuning.get(Knob.GADGET_WAITING_AT_END);
    horizonCost = (float) (forTheEnd * weights.delay() * terrain.waitCost);
    clockCost = (float) ((1 - forTheEnd) * weights.delay() * terrain.waitCost / terrain.size);
    pullOfGap = new float[8 * terrain.size];
    double power = tuning.get(Knob.GADGET_POWER);
    for (int gap = 0; gap < pullOfGap.length; gap++) {
      pullOfGap[gap] = (float) (weights.pull() * StrictMath.pow(gap, power));
    }
    for (int depth = 0; depth < DEEPEST; depth++) {
      weightAtDepth[depth] = (float) StrictMath.pow(weights.decay(), depth);
    }
    usualGates = new int[gadgets.patterns.size()];
    scratch = new int[terrain.size];
    slots = new int[terrain.size];
  }

  /** About how many microseconds it has worked, but for finding each local network once. */
  double work() {
    return work;
  }

  GadgetState start(int[] entry) {
    GadgetState state = new GadgetState(entry, all.length);
    for (int g = all.length - 1; g >= 0; g--) {
      state.gaps[g] = (short) gap(state, g);
      due.add(g);
    }
    settle(state);
    return state;
  }

  private int gap(GadgetState state, int g) {
    int[] tokens = all[g].tokens();
    work += WORK_PER_PAIR * tokens.length * tokens.length;
    return tokens.length == 1 ? 0 : terrain.gap(tokens, state.slotOf, scratch);
  }

  /** The level whose turn it is. */
  private int front(GadgetState state) {
    return gadgets.levels[Math.min(state.count, gadgets.levels.length - 1)];
  }

  private float weight(int g, int front) {
    return weightAtDepth[Math.max(0, Math.min(DEEPEST, all[g].level() - front))];
  }

  void score(GadgetState state) {
    int front = front(state);
    float pull = 0;
    for (int g = 0; g < all.length; g++) {
      pull += state.gaps[g] > 0 ? weight(g, front) * pullOfGap[state.gaps[g]] : 0;
    }
    work += WORK_PER_ENTRY * (all.length + 4 * terrain.size);
    state.score = state.paid + pull;
  }

  /** About what it costs to connect a gadget's tokens. */
  float priceOfGathering(GadgetState state, int g) {
    float latest = 0;
    float sum = 0;
    for (int token : all[g].tokens()) {
      latest = Math.max(latest, state.clocks[state.slotOf[token]]);
      sum += state.clocks[state.slotOf[token]];
    }
    work += WORK_PER_PAIR * all[g].width();
    return 3 * state.gaps[g]
        + clockCost * (all[g].width() * latest - sum)
        + horizonCost * Math.max(0, latest + 2 * state.gaps[g] + 2 - state.horizon);
  }

  /** What a swap would change the score by, but for the gadgets that it lets run. */
  float priceOfSwap(GadgetState state, int edge) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    state.exchange(a, b);
    float change = changeInPull(state, state.tokenAt[a]) + changeInPull(state, state.tokenAt[b]);
    state.exchange(a, b);
    return change + price(state, edge, swapGates(state, edge));
  }

  private float changeInPull(GadgetState state, int token) {
    int front = front(state);
    float change = 0;
    for (int g : gadgets.on(token)) {
      if (!state.hasRun(g)) {
        change += weight(g, front) * (pullOfGap[gap(state, g)] - pullOfGap[state.gaps[g]]);
      }
    }
    return change;
  }

  private int swapGates(GadgetState state, int edge) {
    return state.fusable[graph.low(edge)] == edge && state.fusable[graph.high(edge)] == edge
        ? 1
        : 3;
  }

  private float finish(GadgetState state, int edge, int gates) {
    return Math.max(state.clocks[graph.low(edge)], state.clocks[graph.high(edge)])
        + gates * terrain.gateTime[edge];
  }

  private float price(GadgetState state, int edge, int gates) {
    float finish = finish(state, edge, gates);
    return gates * terrain.gateCost[edge]
        + clockCost * (2 * finish - state.clocks[graph.low(edge)] - state.clocks[graph.high(edge)])
        + horizonCost * Math.max(0, finish - state.horizon);
  }

  private void pay(GadgetState state, int edge, int gates, int fusable) {
    state.paid += price(state, edge, gates);
    float finish = finish(state, edge, gates);
    state.clocks[graph.low(edge)] = state.clocks[graph.high(edge)] = finish;
    state.fusable[graph.low(edge)] = state.fusable[graph.high(edge)] = fusable;
    state.horizon = Math.max(state.horizon, finish);
  }

  /** Swaps, and then runs all that can run. */
  void swap(GadgetState state, int edge) {
    exchange(state, edge);
    settle(state);
  }

  private void exchange(GadgetState state, int edge) {
    pay(state, edge, swapGates(state, edge), NONE);
    state.trail = new Trail(state.trail, edge);
    state.exchange(graph.low(edge), graph.high(edge));
    hasMoved(state, state.tokenAt[graph.low(edge)]);
    hasMoved(state, state.tokenAt[graph.high(edge)]);
  }

  private void hasMoved(GadgetState state, int token) {
    for (int g : gadgets.on(token)) {
      if (!state.hasRun(g)) {
        state.gaps[g] = (short) gap(state, g);
        if (state.gaps[g] == 0) {
          due.add(g);
        }
      }
    }
  }

  /** The last gadget to run may take a fused swap, if that lowers the score. */
  private void settle(GadgetState state) {
    for (int lastEdge = NONE; due.size() > 0; ) {
      int g = due.removeUnordered(due.size() - 1);
      if (state.gaps[g] == 0 && state.isReady(g, all[g])) {
        state.gaps[g] = NONE;
        state.trail = new Trail(state.trail, ~g);
        lastEdge = all[g].width() > 1 ? run(state, all[g]) : lastEdge;
        for (int follower : gadgets.followers[g]) {
          due.add(follower);
        }
      }
      if (due.size() == 0 && lastEdge != NONE) {
        if (priceOfSwap(state, lastEdge) < 0) {
          exchange(state, lastEdge);
        }
        lastEdge = NONE;
      }
    }
  }

  /** Returns the edge of its last gate. */
  private int run(GadgetState state, Gadget gadget) {
    int[] tokens = gadget.tokens();
    int shape = terrain.shape(tokens, state.slotOf);
    Local local = networks.of(gadget, shape);
    work += WORK_PER_RUN;
    for (int i = 0; i < tokens.length; i++) {
      slots[i] = state.slotOf[tokens[i]];
    }
    int edge = NONE;
    for (int gate : local.gates()) {
      edge = graph.edge(slots[Move.first(gate)], slots[Move.second(gate)]);
      pay(state, edge, 1, edge);
    }
    if (usualGates[gadget.pattern()] == 0) {
      usualGates[gadget.pattern()] = local.gates().length;
    }
    state.paid -= usualGates[gadget.pattern()] * (1 + 2 * clockCost);
    state.count++;
    int[] exit = local.network().exit();
    for (int i = 0; i < tokens.length; i++) {
      state.put(tokens[i], slots[exit[i]]);
    }
    for (int i = 0; i < tokens.length; i++) {
      if (exit[i] != i) {
        hasMoved(state, tokens[i]);
      }
    }
    return edge;
  }
}
