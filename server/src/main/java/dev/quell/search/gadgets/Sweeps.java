package dev.quell.search.gadgets;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.search.pauli.Move;
import dev.quell.search.pauli.Rows;
import java.util.BitSet;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Makes any Clifford on a region, up to a permutation, in about 1.1 n² gates and linear depth.
 *
 * <p>Method: Gaussian elimination along one spanning tree. For each leaf in turn, the cheapest
 * token's X and then its Z are swept onto it, and the leaf is cut off. Successive leaves are near
 * each other, so sweeps run the same way, and each can begin a few layers after the last. At most 2
 * n² gates, in O(n³) time.
 *
 * <p>Source: van den Berg, "A simple method for sampling random Clifford operators",
 * arXiv:2008.06011, for the sweeps; Kutin, Moulton and Smithline, quant-ph/0701194, for overlapping
 * them.
 */
final class Sweeps {
  private final Rows rows;
  private final int size;
  private final IntList[] branches;
  private final BitSet closed = new BitSet();
  private final IntList moves = new IntList();
  private final int[] exit;

  /** By slot: its neighbour towards the leaf of the sweep, and the axis of its last move. */
  private final int[] parent;

  private final int[] lastAxis;

  /** Rows 2t and 2t + 1 are token t's X and Z. They are used up. */
  Sweeps(Terrain terrain, Rows rows, SplittableRandom random) {
    this.rows = rows;
    size = terrain.size;
    branches = IntList.array(size);
    exit = Layout.empty(size);
    parent = new int[size];
    lastAxis = new int[size];
    IntList leavesFirst = new IntList();
    grow(terrain, random.nextInt(size), new BitSet(), leavesFirst, random);
    for (int leaf : leavesFirst.toArray()) {
      terrain.stop.checkCancelled();
      close(leaf);
    }
  }

  int[] moves() {
    return moves.toArray();
  }

  /** The slot on which each token ends. */
  int[] exit() {
    return exit;
  }

  /** Depth first, which makes few branches. Sweeps wait for each other where branches meet. */
  private void grow(
      Terrain terrain, int slot, BitSet seen, IntList leavesFirst, SplittableRandom random) {
    seen.set(slot);
    CouplingGraph graph = terrain.graph;
    double[] prices =
        IntStream.of(graph.edges(slot))
            .mapToDouble(edge -> terrain.gateCost[edge] * (1 + random.nextDouble()))
            .toArray();
    Comparator<Integer> quietFirst = Comparator.comparingDouble(k -> prices[k]);
    for (int k : IntStream.range(0, prices.length).boxed().sorted(quietFirst).toList()) {
      int next = graph.neighbours(slot)[k];
      if (!seen.get(next)) {
        branches[slot].add(next);
        branches[next].add(slot);
        grow(terrain, next, seen, leavesFirst, random);
      }
    }
    leavesFirst.add(slot);
  }

  private void close(int leaf) {
    int[] order = orderFrom(leaf);
    int token = NONE;
    int least = Integer.MAX_VALUE;
    for (int each = 0; each < size && least > 0; each++) {
      int cost = exit[each] == NONE ? cost(2 * each, order) + cost(2 * each + 1, order) : least;
      if (cost < least) {
        least = cost;
        token = each;
      }
    }
    sweep(2 * token, order, 0);
    // Z anticommutes with X, so it acts on the leaf too, and moves about X's axis leave X alone.
    sweep(2 * token + 1, order, rows.axis(2 * token, leaf));
    exit[token] = leaf;
    closed.set(leaf);
  }

  /** The open slots, each after its parent. */
  private int[] orderFrom(int leaf) {
    IntList order = new IntList();
    order.add(leaf);
    parent[leaf] = NONE;
    for (int read = 0; read < order.size(); read++) {
      int slot = order.get(read);
      for (int next : branches[slot].toArray()) {
        if (next != parent[slot] && !closed.get(next)) {
          parent[next] = slot;
          order.add(next);
        }
      }
    }
    return order.toArray();
  }

  /** One move clears a slot, and one more is needed for each that the row must pass through. */
  private int cost(int row, int[] order) {
    boolean[] passes = new boolean[size];
    int cost = 0;
    for (int i = order.length - 1; i >= 0; i--) {
      int slot = order[i];
      boolean acts = rows.axis(row, slot) != 0;
      cost += passes[slot] && !acts ? 1 : 0;
      if (i > 0 && (acts || passes[slot])) {
        cost++;
        passes[parent[slot]] = true;
      }
    }
    return cost;
  }

  /** {@code leafAxis} is the only one that moves may use on the leaf, or 0 for any. */
  private void sweep(int row, int[] order, int leafAxis) {
    boolean[] partnerPasses = new boolean[size];
    for (int i = order.length - 1; i > 0; i--) {
      int slot = order[i];
      while (rows.axis(row, slot) != 0) {
        step(row, slot, parent[slot] == order[0] ? leafAxis : 0, partnerPasses[slot]);
      }
      partnerPasses[parent[slot]] |= partnerPasses[slot] || rows.axis(row ^ 1, slot) != 0;
    }
  }

  /**
   * Clears a slot if the row acts on its parent too, and otherwise spreads the row to that. Of the
   * moves that do so, it takes one that spares the token's other row a move, and else a pulse.
   */
  private void step(int row, int slot, int parentAxis, boolean partnerPasses) {
    int next = parent[slot];
    int onSlot = rows.axis(row, slot);
    int onNext = rows.axis(row, next);
    int partnerOnSlot = rows.axis(row ^ 1, slot);
    int partnerOnNext = rows.axis(row ^ 1, next);
    int best = NONE;
    int least = Integer.MAX_VALUE;
    for (int own = 1; own <= 3; own++) {
      for (int other = 1; other <= 3; other++) {
        boolean helps = onNext == 0 ? own != onSlot : own == onSlot && other != onNext;
        int partner = partnerOnSlot ^ (partnerOnNext != 0 && partnerOnNext != other ? own : 0);
        int cost =
            ((partner != 0) == partnerPasses ? 0 : 4)
                + (own == lastAxis[slot] ? 0 : 1)
                + (other == lastAxis[next] ? 0 : 1);
        if (helps && (parentAxis == 0 || other == parentAxis) && cost < least) {
          least = cost;
          best = Move.gate(slot, own, next, other);
        }
      }
    }
    lastAxis[slot] = Move.sigma(best);
    lastAxis[next] = Move.tau(best);
    rows.move(best);
    moves.add(best);
  }
}
