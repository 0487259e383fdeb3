package dev.quell.routing.plan;

import static dev.quell.routing.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossMeter;

/** Prices whole routes with the loss model, in time linear in their length. Thread-safe. */
public final class Estimator {
  /** Any run of one-qubit gates can be done with two pulses. */
  private static final int MOST_PULSES_PER_RUN = 2;

  private final Problem problem;
  private final int[] endingPulses;
  private final int[] endingFences;

  public Estimator(Problem problem) {
    this.problem = problem;
    BlockGraph blocks = problem.blocks();
    endingPulses = new int[blocks.qubitCount()];
    IntList fences = new IntList();
    for (int index : Route.reverse(blocks.ending())) {
      Operation operation = blocks.circuit().operation(index);
      if (!(operation.action() instanceof Operation.Gate gate)) {
        fences.add(index);
      } else if (endingPulses[operation.qubits()[0]] < MOST_PULSES_PER_RUN) {
        endingPulses[operation.qubits()[0]] += LossMeter.needsPulse(gate) ? 1 : 0;
      }
    }
    endingFences = fences.toArray();
  }

  /** The route must place every qubit. */
  public Estimate estimate(Route route) {
    int swaps = 0;
    int fused = 0;
    for (int move = 0; move < route.length(); move++) {
      if (route.swaps()[move] != NONE) {
        swaps++;
        fused += route.nodes()[move] != NONE ? 1 : 0;
      }
    }
    return meter(route).estimate(swaps, fused);
  }

  /** How the route uses each site and coupler. */
  public LossMeter meter(Route route) {
    BlockGraph blocks = problem.blocks();
    LossMeter meter = new LossMeter(problem.model());
    Layout layout = new Layout(problem.graph(), route.end(problem.graph()));
    for (int index : endingFences) {
      meter.fence(blocks.circuit().operation(index), layout.sites());
    }
    for (int qubit = 0; qubit < endingPulses.length; qubit++) {
      meter.pulses(layout.siteOf(qubit), endingPulses[qubit]);
    }
    MoveCosts costs = new MoveCosts(problem, route);
    byte[] basisChanges = basisChanges(route);
    for (int move = route.length() - 1; move >= 0; move--) {
      problem.stop().checkCancelled();
      if (costs.edge(move) == NONE) {
        int fence = blocks.node(route.nodes()[move]).operations()[0];
        meter.fence(blocks.circuit().operation(fence), layout.sites());
      } else {
        meter.nativeGates(costs.edge(move), costs.gates(move));
        meter.pulses(problem.graph().low(costs.edge(move)), basisChanges[move]);
        meter.pulses(problem.graph().high(costs.edge(move)), basisChanges[move]);
      }
      if (route.swaps()[move] != NONE) {
        layout.swap(route.swaps()[move]);
      }
    }
    return meter;
  }

  /** For each move, on how many qubits it needs a basis change: a pulse there and one back. */
  private byte[] basisChanges(Route route) {
    BlockGraph blocks = problem.blocks();
    byte[] changes = new byte[route.length()];
    int[] furthest = Layout.empty(blocks.qubitCount());
    for (int move = 0; move < changes.length; move++) {
      int node = route.nodes()[move];
      for (int side = 0; side < 2 && node != NONE && blocks.isBlock(node); side++) {
        int qubit = side == 0 ? blocks.first(node) : blocks.second(node);
        int reached = furthest[qubit];
        furthest[qubit] = Math.max(reached, node);
        if (reached > node
            && blocks
                .commutation()
                .needsBasisChange(node, side, reached, blocks.first(reached) == qubit ? 0 : 1)) {
          changes[move]++;
        }
      }
    }
    return changes;
  }
}
