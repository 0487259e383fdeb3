package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * What it takes to bring a Pauli to weight 1, by the slots that it acts on. With k of those and s
 * more in a Steiner tree that joins them, that is k - 1 + 2s moves; noisy edges count for more.
 *
 * <p>A support is known by a key, the exclusive or of one random word for each slot. So a move
 * changes a key in constant time at any width. Costs are kept in a table without locks: an entry is
 * one word that holds most of the key, and a cost is the same whoever works it out.
 *
 * <p>Source for the trees: Takahashi and Matsuyama's shortest-path heuristic, Math. Japonica 24
 * (1980). O(k · tree size) time for a key that is not in the table.
 */
final class SupportCosts {

  static final int MOST_INDEX_BITS = 16;
  private static final int COST_BITS = 24;
  private static final long COST_MASK = (1L << COST_BITS) - 1;

  private static final int SLOT_BITS =
      Integer.SIZE - Integer.numberOfLeadingZeros(Move.MOST_SLOTS - 1);
  private static final int LONGEST = Integer.MAX_VALUE >> SLOT_BITS;
  private static final float PER_MOVE = 64;

  private final int size;
  private final long[] slotKeys;
  private final long[] table;

  /**
   * The cost of the cheapest path, with a move more for each slot along the way, above the slot of
   * its row. So one minimum finds both. Flat rows, by goal.
   */
  private final int[] links;

  private final short[] nextSlot;

  SupportCosts(CouplingGraph graph, float[] gateCost) {
    size = graph.size();
    table = new long[1 << Math.min(size, MOST_INDEX_BITS)];
    slotKeys = new SplittableRandom(0).longs(size).toArray();
    // The first slots index the table directly, so small regions never collide.
    for (int slot = 0; slot < Math.min(size, MOST_INDEX_BITS); slot++) {
      slotKeys[slot] = (slotKeys[slot] & -table.length) | 1L << slot;
    }
    float[] sorted = gateCost.clone();
    Arrays.sort(sorted);
    float median = sorted[sorted.length / 2];
    float[] distance = new float[size * size];
    nextSlot = new short[size * size];
    Arrays.fill(distance, Float.POSITIVE_INFINITY);
    IntList changed = new IntList();
    for (int goal = 0; goal < size; goal++) {
      int row = goal * size;
      distance[row + goal] = -1;
      changed.clear();
      changed.add(goal);
      for (int i = 0; i < changed.size(); i++) {
        int slot = changed.get(i);
        for (int k = 0; k < graph.degree(slot); k++) {
          int other = graph.neighbours(slot)[k];
          float through =
              distance[row + slot]
                  + 1.5f
                  + 0.5f * Math.min(20, gateCost[graph.edges(slot)[k]] / median);
          if (through < distance[row + other]) {
            distance[row + other] = through;
            nextSlot[row + other] = (short) slot;
            changed.add(other);
          }
        }
      }
    }
    links = new int[size * size];
    for (int at = 0; at < links.length; at++) {
      links[at] = (int) Math.min(LONGEST, distance[at] * PER_MOVE + 0.5f) << SLOT_BITS | at / size;
    }
  }

  long keyOf(int slot) {
    return slotKeys[slot];
  }

  /** Negative if it has to be worked out by {@link #learn}. */
  float known(long key) {
    long entry = table[(int) key & (table.length - 1)];
    return ((entry ^ key) & ~COST_MASK) == 0 ? costIn(entry) : -1;
  }

  private static float costIn(long entry) {
    return Float.intBitsToFloat((int) entry << (Integer.SIZE - COST_BITS));
  }

  /** The first {@code count} of {@code slots} are the support. Both arrays are overwritten. */
  float learn(long key, int[] slots, int count, int[] scratch) {
    float cost = treeCost(slots, count, scratch);
    long entry = (key & ~COST_MASK) | Float.floatToRawIntBits(cost) >>> (Integer.SIZE - COST_BITS);
    table[(int) key & (table.length - 1)] = entry;
    return costIn(entry);
  }

  /** {@code nearest} holds, for each slot that is left, its distance and then the tree's slot. */
  private float treeCost(int[] slots, int count, int[] nearest) {
    Arrays.fill(nearest, 0, count, Integer.MAX_VALUE);
    int left = count - 1;
    int cost = 0;
    for (int slot = slots[left], goal = NONE; left > 0; ) {
      long best;
      do {
        best = Long.MAX_VALUE;
        for (int i = 0, row = slot * size; i < left; i++) {
          nearest[i] = Math.min(nearest[i], links[row + slots[i]]);
          best = Math.min(best, (long) nearest[i] << 32 | i);
        }
        slot = goal == NONE ? NONE : nextSlot[goal * size + slot];
      } while (slot != goal);
      int joining = (int) best;
      cost += nearest[joining] >> SLOT_BITS;
      slot = slots[joining];
      goal = nearest[joining] & ((1 << SLOT_BITS) - 1);
      slots[joining] = slots[--left];
      nearest[joining] = nearest[left];
    }
    return cost / PER_MOVE;
  }
}
