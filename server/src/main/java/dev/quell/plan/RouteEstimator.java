package dev.quell.plan;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.Schedule;

/**
 * The searches' price of a route, from its blocks, in time linear in its length. Tests hold it to
 * the price of the written plan. Thread-safe.
 */
public final class RouteEstimator {
  private final Problem problem;
  private final PulseCounts pulses;

  public RouteEstimator(Problem problem) {
    this.problem = problem;
    pulses = new PulseCounts(problem.blocks());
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
    return schedule(route).estimate(swaps, fused);
  }

  /** How the route uses each site and coupler. */
  public Schedule schedule(Route route) {
    BlockGraph blocks = problem.blocks();
    Schedule schedule = new Schedule(problem.model());
    Layout layout = new Layout(problem.graph(), route.end(problem.graph()));
    for (int qubit : blocks.circuit().readAfterwards()) {
      schedule.readout(layout.siteOf(qubit));
    }
    int[] ending = blocks.ending();
    for (int i = ending.length - 1; i >= 0; i--) {
      Operation operation = blocks.circuit().operation(ending[i]);
      if (operation.action() instanceof Operation.Gate) {
        schedule.pulses(layout.siteOf(operation.qubits()[0]), pulses.inEnding(i));
      } else {
        schedule.fence(operation, layout.sites());
      }
    }
    MoveCosts costs = new MoveCosts(problem, route);
    byte[] basisChanges = basisChanges(route);
    for (int move = route.length() - 1; move >= 0; move--) {
      problem.stop().checkCancelled();
      int node = route.nodes()[move];
      int edge = costs.edge(move);
      if (node != NONE && (edge == NONE || isNativeInstruction(node))) {
        addFence(schedule, node, layout);
      } else {
        schedule.nativeGates(edge, costs.gates(move), costs.secondGates(move));
        if (basisChanges[move] > 0) {
          schedule.pulses(problem.graph().low(edge), basisChanges[move]);
          schedule.pulses(problem.graph().high(edge), basisChanges[move]);
        }
      }
      if (route.swaps()[move] != NONE) {
        layout.swap(route.swaps()[move]);
      }
    }
    return schedule;
  }

  private boolean isNativeInstruction(int block) {
    Node node = problem.blocks().node(block);
    return node.matrix() == null
        && problem.blocks().circuit().operation(node.operations()[0]).instruction() != null;
  }

  private void addFence(Schedule schedule, int node, Layout layout) {
    BlockGraph blocks = problem.blocks();
    Operation fence = blocks.circuit().operation(blocks.node(node).operations()[0]);
    schedule.fence(fence, layout.sites());
    int[] before = pulses.beforeFence(node);
    for (int side = 0; side < before.length; side++) {
      if (before[side] != PulseCounts.NO_GATE) {
        schedule.pulses(layout.siteOf(fence.qubits()[side]), before[side]);
      }
    }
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
