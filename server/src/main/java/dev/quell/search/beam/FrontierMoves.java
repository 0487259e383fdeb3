package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Node;
import dev.quell.cost.Distances;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Makes the moves of the frontier beam, at the prices of {@link FrontierPrices}: after each swap,
 * every node that is ready and adjacent runs.
 */
final class FrontierMoves {
  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final Distances distances;
  private final Prices gatePrices;
  private final FrontierGroups groups;
  private final FrontierPrices prices;
  private final long[] qubitKeys;
  private final long[] siteKeys;
  private final long[] nodeKeys;
  private final IntList wiresToCheck = new IntList();

  /** Receives the nodes that run, if not null. */
  @Nullable IntList log;

  FrontierMoves(Problem problem, FrontierGroups groups, FrontierPrices prices) {
    this.groups = groups;
    this.prices = prices;
    blocks = problem.blocks();
    graph = problem.graph();
    distances = problem.distances();
    gatePrices = problem.prices();
    SplittableRandom keys = new SplittableRandom(0);
    qubitKeys = keys.longs(blocks.qubitCount() + 1L).toArray();
    siteKeys = keys.longs(graph.size()).toArray();
    nodeKeys = keys.longs(blocks.nodeCount()).toArray();
    qubitKeys[0] = 0;
  }

  FrontierState newState() {
    return new FrontierState(
        blocks.qubitCount(),
        graph.size(),
        graph.edgeCount(),
        groups.wireStart.length - 1,
        blocks.nodeCount());
  }

  /** Puts a new state on a layout, and runs what can run there. */
  void start(FrontierState state, int[] start) {
    Arrays.fill(state.siteOf, (short) NONE);
    Arrays.fill(state.qubitAt, (short) NONE);
    for (int qubit : blocks.activeQubits()) {
      state.siteOf[qubit] = (short) start[qubit];
      state.qubitAt[start[qubit]] = (short) qubit;
      state.markStale(start[qubit]);
    }
    state.nodesLeft = blocks.nodeCount();
    for (int wire = 0; wire < state.cursor.length; wire++) {
      state.cursor[wire] = groups.wireStart[wire];
      wiresToCheck.add(wire);
    }
    runReadyNodes(state);
  }

  private void pay(FrontierState state, int edge, float gates) {
    if (gates != 0) {
      state.cost += prices.gatesCost(state, edge, gates);
      int a = graph.low(edge);
      int b = graph.high(edge);
      float finish = Math.max(state.clocks[a], state.clocks[b]) + gates * gatePrices.gateTime[edge];
      state.clocks[a] = state.clocks[b] = finish;
      state.horizon = Math.max(state.horizon, finish);
    }
  }

  long swappedHash(FrontierState state, int edge) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    long qubits = qubitKeys[state.qubitAt[a] + 1] - qubitKeys[state.qubitAt[b] + 1];
    return state.hash + qubits * (siteKeys[b] - siteKeys[a]);
  }

  /** Swaps an edge and runs what that allows. */
  void swap(FrontierState state, int edge) {
    int fusedInto = prices.fusable(state, edge);
    pay(state, edge, prices.swapGates(state, edge, fusedInto));
    if (fusedInto != NONE) {
      state.markFused(fusedInto);
    }
    state.hash = swappedHash(state, edge);
    state.trail = new Trail(state.trail, 0, edge);
    state.swapsSinceProgress++;
    int a = graph.low(edge);
    int b = graph.high(edge);
    int p = state.qubitAt[a];
    int q = state.qubitAt[b];
    // A block between the two is counted twice, before and after alike.
    state.tension -= tensionOn(state, p, q);
    move(state, p, b);
    move(state, q, a);
    state.tension += tensionOn(state, p, q);
    runReadyNodes(state);
  }

  private float tensionOn(FrontierState state, int p, int q) {
    return (p == NONE ? 0 : prices.tensionOn(state, p))
        + (q == NONE ? 0 : prices.tensionOn(state, q));
  }

  private void move(FrontierState state, int qubit, int site) {
    state.qubitAt[site] = (short) qubit;
    state.markStale(site);
    if (qubit != NONE) {
      state.siteOf[qubit] = (short) site;
      markPartnersStale(state, qubit);
      wiresToCheck.add(qubit);
    }
  }

  private void markPartnersStale(FrontierState state, int qubit) {
    int from = state.cursor[qubit];
    for (int at = from; at < groups.horizonEnd[from]; at++) {
      if (groups.partnerAt[at] != NONE && !state.hasRun(groups.nodeAt[at])) {
        state.markStale(state.siteOf[groups.partnerAt[at]]);
      }
    }
  }

  private void runReadyNodes(FrontierState state) {
    while (wiresToCheck.size() > 0) {
      int from = state.cursor[wiresToCheck.removeUnordered(wiresToCheck.size() - 1)];
      for (int at = from; at < groups.groupEnd[from]; at++) {
        int node = groups.nodeAt[at];
        if (state.hasRun(node)) {
          continue;
        }
        // A block with a classical bit is also listed on that wire, where it has no partner.
        boolean isBlock = blocks.isBlock(node);
        int edge =
            isBlock
                ? distances.edgeToUse(
                    state.siteOf[blocks.first(node)], state.siteOf[blocks.second(node)])
                : NONE;
        if ((edge != NONE || !isBlock) && groups.isReady(state, node)) {
          run(state, node, edge);
        }
      }
    }
  }

  private void run(FrontierState state, int node, int edge) {
    state.markRun(node, gatePrices.fusedGates[node] < Node.SWAP_GATES);
    state.hash += nodeKeys[node];
    state.nodesLeft--;
    state.swapsSinceProgress = 0;
    if (log != null) {
      log.add(node);
    }
    if (edge != NONE) {
      pay(state, edge, gatePrices.blockGates[node]);
      state.markStale(graph.low(edge));
      state.markStale(graph.high(edge));
      state.cost -= prices.usualCost(node);
      state.tension -= prices.relief(edge);
    }
    for (int wire : blocks.node(node).wires()) {
      advanceIfComplete(state, wire);
    }
  }

  private void advanceIfComplete(FrontierState state, int wire) {
    int from = state.cursor[wire];
    for (int at = from; at < groups.groupEnd[from]; at++) {
      if (!state.hasRun(groups.nodeAt[at])) {
        return;
      }
    }
    boolean isQubit = wire < state.siteOf.length;
    state.tension -= isQubit ? prices.tensionOn(state, wire) : 0;
    state.cursor[wire] = groups.groupEnd[from];
    state.tension += isQubit ? prices.tensionOn(state, wire) : 0;
    if (isQubit && state.siteOf[wire] != NONE) {
      state.markStale(state.siteOf[wire]);
      markPartnersStale(state, wire);
    }
    wiresToCheck.add(wire);
  }
}
