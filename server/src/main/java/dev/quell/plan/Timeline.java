package dev.quell.plan;

import dev.quell.circuit.BlockGraph;

/**
 * When each node would run on a device that needed no swaps, in the time units of the prices. The
 * searches use it to order blocks and to guess how long a site will be in use.
 */
public final class Timeline {
  private final float stretch;
  private final float[] fromStart;
  private final float[] toEnd;
  private final float[] inUse;

  /**
   * @param order every node, in an order in which they can run
   * @param duration how long the circuit is taken to last once routed; 0 for as long as unrouted
   */
  public Timeline(Problem problem, int[] order, float duration) {
    BlockGraph blocks = problem.blocks();
    fromStart = finishTimes(problem, order, new float[blocks.circuit().wireCount()]);
    inUse = new float[blocks.circuit().wireCount()];
    toEnd = finishTimes(problem, Route.reverse(order), inUse);
    float longest = 1;
    for (float time : inUse) {
      longest = Math.max(longest, time);
    }
    stretch = duration > 0 ? duration / longest : 1;
  }

  private static float[] finishTimes(Problem problem, int[] order, float[] clock) {
    float[] finish = new float[order.length];
    for (int node : order) {
      int[] wires = problem.blocks().node(node).wires();
      for (int wire : wires) {
        finish[node] = Math.max(finish[node], clock[wire]);
      }
      finish[node] += problem.prices().nodeTime[node];
      for (int wire : wires) {
        clock[wire] = finish[node];
      }
    }
    return finish;
  }

  /** The longest path from a node's start to the end of the circuit, or from its end back. */
  public float remaining(int node, boolean backwards) {
    return backwards ? fromStart[node] : toEnd[node];
  }

  /** How long a qubit is likely to be in use once the circuit is routed. */
  public float timeInUse(int qubit) {
    return stretch * inUse[qubit];
  }

  /** How long the routed circuit is likely to go on after a node starts. */
  public float timeAfter(int node) {
    return stretch * toEnd[node];
  }
}
