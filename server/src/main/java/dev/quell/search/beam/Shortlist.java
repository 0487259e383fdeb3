package dev.quell.search.beam;

import java.util.Arrays;

/**
 * Scored options, from which a beam picks the best few that lead to different states.
 *
 * <p>An option is a parent state and a move, so nothing is copied until it has been picked. Picking
 * is quickselect after one pass through a hash table: linear time, and no allocation once grown.
 */
final class Shortlist {
  private int[] parents = new int[16];
  private int[] moves = new int[16];
  private long[] hashes = new long[16];

  /** The score in the high half, so that keys order by score, and the option in the low half. */
  private long[] keys = new long[16];

  private int[] table = new int[32];
  private int size;

  void add(int parent, int move, long hash, float score) {
    if (size == keys.length) {
      parents = Arrays.copyOf(parents, 2 * size);
      moves = Arrays.copyOf(moves, 2 * size);
      hashes = Arrays.copyOf(hashes, 2 * size);
      keys = Arrays.copyOf(keys, 2 * size);
      table = new int[4 * size];
    }
    parents[size] = parent;
    moves[size] = move;
    hashes[size] = hash;
    keys[size] = sortKey(score) << 32 | size;
    size++;
  }

  /** An integer that orders as the score does. */
  static long sortKey(float score) {
    int bits = Float.floatToRawIntBits(score);
    return bits ^ (bits >> 31 & Integer.MAX_VALUE);
  }

  /** Empties the list, and returns how many picks can be read until the next {@link #add}. */
  int pick(int width) {
    int count = size > 1 ? dropDuplicates() : size;
    size = 0;
    if (count > width) {
      partition(count, width);
    }
    return Math.min(count, width);
  }

  int parent(int pick) {
    return parents[(int) keys[pick]];
  }

  int move(int pick) {
    return moves[(int) keys[pick]];
  }

  float score(int pick) {
    int bits = (int) (keys[pick] >> 32);
    return Float.intBitsToFloat(bits ^ (bits >> 31 & Integer.MAX_VALUE));
  }

  private int dropDuplicates() {
    int mask = 4 * Integer.highestOneBit(size - 1) - 1;
    Arrays.fill(table, 0, mask + 1, -1);
    int count = 0;
    for (int option = 0; option < size; option++) {
      long hash = hashes[option];
      int slot = (int) (hash >>> 32) & mask;
      while (table[slot] >= 0 && hashes[(int) keys[table[slot]]] != hash) {
        slot = (slot + 1) & mask;
      }
      if (table[slot] < 0) {
        table[slot] = count;
        keys[count++] = keys[option];
      } else {
        keys[table[slot]] = Math.min(keys[table[slot]], keys[option]);
      }
    }
    return count;
  }

  /** Moves the {@code wanted} smallest of the first {@code count} keys to the front. */
  private void partition(int count, int wanted) {
    int low = 0;
    int high = count - 1;
    while (low < high) {
      long pivot = keys[(low + high) >>> 1];
      int i = low;
      int j = high;
      while (i <= j) {
        while (keys[i] < pivot) {
          i++;
        }
        while (keys[j] > pivot) {
          j--;
        }
        if (i <= j) {
          long key = keys[i];
          keys[i++] = keys[j];
          keys[j--] = key;
        }
      }
      if (wanted <= j) {
        high = j;
      } else if (wanted >= i) {
        low = i;
      } else {
        return;
      }
    }
  }
}
