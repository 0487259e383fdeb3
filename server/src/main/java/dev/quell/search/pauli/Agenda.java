package dev.quell.search.pauli;

/**
 * The next rotations of a state, each in one of 64 rows, and the order among them. States share an
 * agenda until one of them runs a rotation, and then it changes a copy.
 */
final class Agenda {
  static final int ROWS = 64;

  /** By row: the place of its rotation, the rows that must run first, and its weight. */
  final int[] place;

  private final long[] after;
  final float[] weight;

  /** The rows in use, oldest first. */
  private final byte[] order;

  private int size;
  long used;
  long ready;
  long priced;

  Agenda(int capacity) {
    place = new int[capacity];
    after = new long[capacity];
    weight = new float[capacity];
    order = new byte[capacity];
  }

  /** All but the weights, which {@link #weigh} must work out again. */
  void copy(Agenda other) {
    System.arraycopy(other.place, 0, place, 0, place.length);
    System.arraycopy(other.after, 0, after, 0, after.length);
    System.arraycopy(other.order, 0, order, 0, other.size);
    size = other.size;
    used = other.used;
    ready = other.ready;
  }

  int freeRow() {
    return Long.numberOfTrailingZeros(~used);
  }

  void add(int row, int itsPlace, long anticommuting) {
    place[row] = itsPlace;
    after[row] = anticommuting & used;
    ready |= after[row] == 0 ? 1L << row : 0;
    used |= 1L << row;
    order[size++] = (byte) row;
  }

  void remove(int row) {
    used &= ~(1L << row);
    ready &= used;
    int kept = 0;
    for (int i = 0; i < size; i++) {
      int other = order[i];
      if (other != row) {
        order[kept++] = (byte) other;
        after[other] &= used;
        ready |= after[other] == 0 ? 1L << other : 0;
      }
    }
    size = kept;
  }

  /**
   * A rotation's level is its depth in the order of anticommutation. One that is not ready and
   * weighs less than {@code leastWeight} is followed, but not priced. Both arrays are scratch.
   */
  void weigh(NetworkWeights weights, float leastWeight, long[] levels, float[] ofLevel) {
    int depth = 0;
    float fading = 1;
    priced = ready;
    for (int i = 0; i < size; i++, fading *= weights.fading()) {
      int row = order[i];
      int level = depth;
      while (level > 0 && (levels[level - 1] & after[row]) == 0) {
        level--;
      }
      if (level == depth) {
        ofLevel[depth] = depth == 0 ? weights.strength() : ofLevel[depth - 1] * weights.decay();
        levels[depth++] = 0;
      }
      levels[level] |= 1L << row;
      float own = ofLevel[level] * fading;
      priced |= own >= leastWeight ? 1L << row : 0;
      weight[row] = (priced >> row & 1) == 0 ? 0 : own;
    }
  }
}
