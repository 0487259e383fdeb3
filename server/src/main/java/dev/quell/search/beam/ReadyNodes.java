package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;

/**
 * Decides which node the in-order beam takes next. Each wire keeps its order, so the look-ahead
 * holds whatever is chosen.
 *
 * <p>Method: of the nodes that are first on all their wires, take the one whose qubits are nearest
 * in the best state, less a bonus for each layer that must still follow it. So a pair runs before
 * others' swaps can part it. Takes time in proportion to the ready nodes.
 */
final class ReadyNodes {
  /** What a block is taken to span while one of its qubits has no site. */
  private static final float UNPLACED_DISTANCE = 2;

  private final BlockGraph blocks;
  private final float[] distance;
  private final int siteCount;

  /** From {@code firstFollower[node]} on, the next node on each of its wires. */
  private final IntList followers = new IntList();

  private final int[] firstFollower;
  private final int[] waitsFor;
  private final float[] bonus;
  private final IntList ready = new IntList();

  /** The order is the beam's own, which may be backwards. */
  ReadyNodes(Problem problem, int[] order, float urgency) {
    blocks = problem.blocks();
    distance = problem.distances().cost;
    siteCount = problem.graph().size();
    firstFollower = new int[order.length];
    waitsFor = new int[order.length];
    bonus = new float[order.length];
    int[] next = Layout.empty(blocks.circuit().wireCount());
    for (int step = order.length - 1; step >= 0; step--) {
      int node = order[step];
      firstFollower[node] = followers.size();
      for (int wire : blocks.node(node).wires()) {
        followers.add(next[wire]);
        if (next[wire] != NONE) {
          waitsFor[next[wire]]++;
          bonus[node] = Math.max(bonus[node], bonus[next[wire]] + urgency);
        }
        next[wire] = node;
      }
    }
    for (int node : order) {
      if (waitsFor[node] == 0) {
        ready.add(node);
      }
    }
  }

  int take(BeamState leader) {
    int node = ready.removeUnordered(nearest(leader));
    for (int k = 0; k < blocks.node(node).wires().length; k++) {
      int follower = followers.get(firstFollower[node] + k);
      if (follower != NONE && --waitsFor[follower] == 0) {
        ready.add(follower);
      }
    }
    return node;
  }

  private int nearest(BeamState leader) {
    int best = 0;
    float least = Float.POSITIVE_INFINITY;
    for (int i = 0; i < ready.size(); i++) {
      int node = ready.get(i);
      if (!blocks.isBlock(node)) {
        return i;
      }
      int a = leader.siteOf(blocks.first(node));
      int b = leader.siteOf(blocks.second(node));
      float apart = a == NONE || b == NONE ? UNPLACED_DISTANCE : distance[a * siteCount + b];
      if (apart - bonus[node] < least) {
        least = apart - bonus[node];
        best = i;
      }
    }
    return best;
  }
}
