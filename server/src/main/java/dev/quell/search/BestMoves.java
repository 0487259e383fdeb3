package dev.quell.search;

import java.util.Arrays;

/**
 * Scored moves, of which a beam takes the best. Lower is better, and the lower move wins a tie.
 *
 * <p>Each is one long, with the score above the move, so to compare two is one instruction, and
 * nothing is allocated once the list has grown.
 */
public final class BestMoves {
  private final int moveBits;
  private long[] keys = new long[16];
  private int size;
  private int groupStart;

  /** By a state's hash, the place of the best move to it. */
  private int[] table = {};

  /**
   * A move has 32 bits or more. Those beyond 32 are the last of the score, which is rounded down.
   */
  public BestMoves(int moveBits) {
    this.moveBits = moveBits;
  }

  public int size() {
    return size;
  }

  public float score(int place) {
    return Float.intBitsToFloat(ordered((int) (keys[place] >> moveBits) << (moveBits - 32)));
  }

  public long move(int place) {
    return keys[place] & (1L << moveBits) - 1;
  }

  public void clear() {
    size = groupStart = 0;
  }

  public void add(float score, long move) {
    makeRoom();
    keys[size++] = key(score, move);
  }

  /** Begins the moves of one state, for {@link #addToGroup}. */
  public void beginGroup() {
    groupStart = size;
  }

  /** The group keeps only its {@code most} best, in order. By insertion, so for a few. */
  public void addToGroup(float score, long move, int most) {
    long key = key(score, move);
    if (size == groupStart + most && key >= keys[size - 1]) {
      return;
    }
    makeRoom();
    int at = size;
    for (; at > groupStart && key < keys[at - 1]; at--) {
      keys[at] = keys[at - 1];
    }
    keys[at] = key;
    size = Math.min(size + 1, groupStart + most);
  }

  /** Of moves that lead to one state, keeps the best. {@code hashes[move]} is that state's hash. */
  public void dropDuplicates(long[] hashes) {
    if (size < 2) {
      return;
    }
    int mask = 4 * Integer.highestOneBit(size - 1) - 1;
    table = table.length > mask ? table : new int[mask + 1];
    Arrays.fill(table, 0, mask + 1, -1);
    int count = 0;
    for (int place = 0; place < size; place++) {
      long hash = hashes[(int) keys[place]];
      int slot = (int) (hash >>> 32) & mask;
      while (table[slot] >= 0 && hashes[(int) keys[table[slot]]] != hash) {
        slot = (slot + 1) & mask;
      }
      if (table[slot] < 0) {
        table[slot] = count;
        keys[count++] = keys[place];
      } else {
        keys[table[slot]] = Math.min(keys[table[slot]], keys[place]);
      }
    }
    size = count;
  }

  /** Best first. */
  public void sort() {
    Arrays.sort(keys, 0, size);
  }

  /**
   * Keeps only the {@code wanted} best, in no order. Hoare's quickselect: linear time as a rule.
   */
  public void keepBest(int wanted) {
    int low = 0;
    int high = size > wanted ? size - 1 : 0;
    size = Math.min(size, wanted);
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

  private void makeRoom() {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
    }
  }

  private long key(float score, long move) {
    return (long) ordered(Float.floatToRawIntBits(score)) >> (moveBits - 32) << moveBits | move;
  }

  /** Turns a float's bits into an integer that orders as the float does, and back. */
  private static int ordered(int bits) {
    return bits ^ (bits >> 31 & Integer.MAX_VALUE);
  }
}
