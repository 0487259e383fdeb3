package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.LossModel.Leak;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;

/** Makes the moves of the in-order beam, at the prices of {@link MovePrices}. */
final class Moves {
  private final Problem problem;
  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final Lookahead lookahead;
  private final MovePrices prices;

  Moves(Problem problem, Lookahead lookahead, MovePrices prices) {
    this.problem = problem;
    this.lookahead = lookahead;
    this.prices = prices;
    blocks = problem.blocks();
    graph = problem.graph();
  }

  void place(BeamState state, int qubit, int site) {
    state.tension += prices.pull(state, qubit, site);
    state.hash = prices.placedHash(state, qubit, site);
    state.put(qubit, site);
  }

  /** Swaps an edge, once {@code step} nodes of the order have run. */
  void swap(BeamState state, int edge, int step) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    int p = state.qubitAt(a);
    int q = state.qubitAt(b);
    state.cost += prices.swapCost(state, edge, a, b);
    state.tension += prices.swapTension(state, a, b);
    state.hash = prices.swappedHash(state, a, b);
    state.trail = new Trail(state.trail, step, edge);
    if (!prices.isFreeSwap(state, a, b)) {
      int fused = prices.fusedPosition(state, p, q);
      runGates(state, edge, prices.swapGates(p, fused), prices.pathAfter(p, q));
      if (fused != NONE) {
        state.setFused(p, fused, true);
        state.setFused(q, lookahead.twin(p, fused), true);
      }
    }
    state.put(q, a);
    state.put(p, b);
  }

  /** Runs a block whose qubits are adjacent, and returns their edge. */
  int runBlock(BeamState state, int block) {
    int p = blocks.first(block);
    int q = blocks.second(block);
    int edge = graph.edge(state.siteOf(p), state.siteOf(q));
    state.cost += prices.blockCost(state, block, edge);
    runGates(state, edge, problem.prices().blockGates[block], prices.pathAfter(p, q));
    state.setFused(p, lookahead.position(p) - 1, false);
    state.setFused(q, lookahead.position(q) - 1, false);
    return edge;
  }

  private void runGates(BeamState state, int edge, float gates, float pathAfter) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    float finish = prices.finish(state, edge, a, b, gates);
    state.clocks[a] = state.clocks[b] = finish;
    state.horizon = Math.max(state.horizon, finish + pathAfter);
    for (Leak leak : problem.model().leaksFrom(edge)) {
      if (!state.isInUse(leak.spectator())) {
        state.oweCrosstalk(leak.spectator(), gates * problem.prices().cost(leak));
      }
    }
  }

  /** Holds the sites in use of a fence's qubits until it is over. */
  void runFence(BeamState state, int fence) {
    float start = 0;
    int[] wires = blocks.node(fence).wires();
    for (int wire : wires) {
      if (wire < blocks.qubitCount() && state.siteOf(wire) != NONE) {
        start = Math.max(start, state.clocks[state.siteOf(wire)]);
      }
    }
    for (int wire : wires) {
      if (wire < blocks.qubitCount()
          && state.siteOf(wire) != NONE
          && state.clocks[state.siteOf(wire)] > 0) {
        state.clocks[state.siteOf(wire)] = start + problem.prices().nodeTime[fence];
      }
    }
  }
}
