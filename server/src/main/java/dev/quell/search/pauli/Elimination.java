package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * The moves that always make progress, for when the beam's scores do not: they gather a row onto
 * one slot along a tree, leaves first, each time by the cheapest move that does so.
 */
final class Elimination {
  private final CouplingGraph graph;
  private final Mover mover;
  private final float[] change = new float[16];

  Elimination(Region region, Mover mover) {
    graph = region.graph();
    this.mover = mover;
  }

  /**
   * @param closed slots to keep off; the others must be connected
   * @param rootAxis the only axis that moves may use on the root, or 0 for any
   */
  void gather(
      NetworkState state, int row, int root, BitSet closed, int rootAxis, float frameWeight) {
    int[] parent = Layout.empty(graph.size());
    int[] order = tree(state, row, root, closed, parent);
    for (int i = order.length - 1; i > 0; i--) {
      int slot = order[i];
      while (state.axis(row, slot) != 0) {
        step(state, row, slot, parent[slot], parent[slot] == root ? rootAxis : 0, frameWeight);
      }
    }
  }

  /** The open slots, each after its parent. Those that the row acts on are reached first. */
  private int[] tree(NetworkState state, int row, int root, BitSet closed, int[] parent) {
    IntList order = new IntList();
    Deque<Integer> queue = new ArrayDeque<>(List.of(root));
    parent[root] = root;
    while (!queue.isEmpty()) {
      int slot = queue.removeFirst();
      order.add(slot);
      for (int next : graph.neighbours(slot)) {
        if (parent[next] == NONE && !closed.get(next)) {
          parent[next] = slot;
          if (state.axis(row, next) != 0) {
            queue.addFirst(next);
          } else {
            queue.addLast(next);
          }
        }
      }
    }
    return order.toArray();
  }

  /** Clears a slot if the row acts on its parent too, and otherwise spreads the row to that. */
  private void step(
      NetworkState state, int row, int slot, int parent, int parentAxis, float frameWeight) {
    int edge = graph.edge(slot, parent);
    int onSlot = state.axis(row, slot);
    int onParent = state.axis(row, parent);
    mover.price(state, edge, frameWeight, change);
    int best = NONE;
    for (int own = 1; own <= 3; own++) {
      for (int other = 1; other <= 3; other++) {
        boolean helps = onParent == 0 ? own != onSlot : own == onSlot && other != onParent;
        int move = slot < parent ? 4 * own + other : 4 * other + own;
        if (helps
            && (parentAxis == 0 || other == parentAxis)
            && (best == NONE || change[move] < change[best])) {
          best = move;
        }
      }
    }
    mover.move(state, edge, best >> 2, best & 3);
  }

  /**
   * Gathers the token that is cheapest to on a slot that the others can do without, and closes it.
   */
  void closeOneSlot(NetworkState state, BitSet closed, float frameWeight) {
    int bestRow = NONE;
    int bestSlot = NONE;
    float least = Float.POSITIVE_INFINITY;
    BitSet spare = spareSlots(closed);
    for (int row = Agenda.ROWS; row < state.keys.length && least > 0; row += 2) {
      if (state.costs[row] == 0 && closed.get(state.slotOf(row))) {
        continue;
      }
      for (int slot = spare.nextSetBit(0); slot >= 0; slot = spare.nextSetBit(slot + 1)) {
        float cost = costWith(state, row, slot) + costWith(state, row + 1, slot);
        if (cost < least) {
          least = cost;
          bestRow = row;
          bestSlot = slot;
        }
      }
    }
    gather(state, bestRow, bestSlot, closed, 0, frameWeight);
    // Z anticommutes with X, so it acts on that slot too, and moves about X's axis leave X alone.
    gather(state, bestRow + 1, bestSlot, closed, state.axis(bestRow, bestSlot), frameWeight);
    closed.set(bestSlot);
  }

  private float costWith(NetworkState state, int row, int slot) {
    return state.axis(row, slot) != 0 ? state.costs[row] : mover.cost(state, row, slot);
  }

  /**
   * The open slots whose loss leaves the rest connected, by Hopcroft and Tarjan's low points.
   * JGraphT takes longer for this than a narrow beam does for its whole network.
   */
  private BitSet spareSlots(BitSet closed) {
    BitSet spare = new BitSet();
    lowPoint(closed.nextClearBit(0), 1, new int[graph.size()], closed, spare);
    return spare;
  }

  /** The least depth that a slot's subtree has an edge to. */
  private int lowPoint(int slot, int depth, int[] depthOf, BitSet closed, BitSet spare) {
    depthOf[slot] = depth;
    int low = depth;
    int cutOff = 0;
    for (int next : graph.neighbours(slot)) {
      if (depthOf[next] > 0) {
        low = Math.min(low, depthOf[next]);
      } else if (!closed.get(next)) {
        int below = lowPoint(next, depth + 1, depthOf, closed, spare);
        cutOff += below >= depth ? 1 : 0;
        low = Math.min(low, below);
      }
    }
    spare.set(slot, cutOff <= (depth == 1 ? 1 : 0));
    return low;
  }
}
