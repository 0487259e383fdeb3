package dev.quell.search.pauli;

import org.jspecify.annotations.Nullable;

/**
 * One partial network: the agenda's rotations and the frame, as Paulis on the slots.
 *
 * <p>Rows 0 to 63 are the agenda's, and row 64 + r is row r of the frame. They are stored by slot,
 * with one bit for each row, so a move is a few operations on the words of two slots.
 */
final class NetworkState {
  /** The steps so far, newest first. States share their common past. */
  record Trail(@Nullable Trail earlier, int step) {}

  private final Region region;
  private final SupportCosts supports;

  /** For each slot. The first is the agenda's. */
  final int words;

  final long[] xs;
  final long[] zs;

  /** By row: its support's key and cost. */
  final long[] keys;

  final float[] costs;

  /** By slot: when it is next free, and the axis that its last gate or rotation was about. */
  final float[] clocks;

  final byte[] axes;

  Agenda agenda;
  @Nullable Trail trail;

  /** For gates and time. */
  double paid;

  float horizon;
  int rotationsRun;

  /** Moves since the last rotation that brought none closer. */
  int detours;

  /** Over both slots of every move, the qubits of the frame that act there. */
  long spread;

  NetworkState(Region region, Agenda agenda) {
    this.region = region;
    this.agenda = agenda;
    supports = region.supportCosts();
    int slots = region.graph().size();
    words = 1 + (2 * slots + 63) / 64;
    xs = new long[slots * words];
    zs = new long[slots * words];
    keys = new long[Agenda.ROWS + 2 * slots];
    costs = new float[keys.length];
    clocks = new float[slots];
    axes = new byte[slots];
  }

  /** Makes the frame that of each token alone on its slot. */
  void start(int[] slotOf) {
    for (int token = 0; token < slotOf.length; token++) {
      int row = Agenda.ROWS + 2 * token;
      xs[slotOf[token] * words + (row >> 6)] = 1L << row;
      zs[slotOf[token] * words + (row >> 6)] = 2L << row;
      keys[row] = keys[row + 1] = supports.keyOf(slotOf[token]);
    }
  }

  void copy(NetworkState other) {
    System.arraycopy(other.xs, 0, xs, 0, xs.length);
    System.arraycopy(other.zs, 0, zs, 0, zs.length);
    System.arraycopy(other.keys, 0, keys, 0, keys.length);
    System.arraycopy(other.costs, 0, costs, 0, costs.length);
    System.arraycopy(other.clocks, 0, clocks, 0, clocks.length);
    System.arraycopy(other.axes, 0, axes, 0, axes.length);
    agenda = other.agenda;
    trail = other.trail;
    paid = other.paid;
    horizon = other.horizon;
    rotationsRun = other.rotationsRun;
    detours = other.detours;
    spread = other.spread;
  }

  /** A row's axis on a slot, or 0. */
  int axis(int row, int slot) {
    int at = slot * words + (row >> 6);
    return (int) ((xs[at] >> row & 1) | (zs[at] >> row & 1) << 1);
  }

  /** The first slot that a row acts on. */
  int slotOf(int row) {
    int slot = 0;
    while (axis(row, slot) == 0) {
      slot++;
    }
    return slot;
  }

  /** Pays for a pulse, unless the slot is on that axis already. */
  void turnTo(int slot, int axis) {
    if (axes[slot] != axis) {
      axes[slot] = (byte) axis;
      paid += region.pulseCost[slot];
      clocks[slot] += region.pulseTime[slot];
    }
  }

  /** Equal for states whose priced rows have equal supports. */
  long supportHash() {
    long hash = 0;
    for (int at = 0; at < xs.length; at += words) {
      hash = (hash + ((xs[at] | zs[at]) & agenda.priced)) * 0x9E3779B97F4A7C15L;
      for (int word = 1; word < words; word++) {
        hash = (Long.rotateLeft(hash, 29) + (xs[at + word] | zs[at + word])) * 0x9E3779B97F4A7C15L;
      }
      hash ^= hash >>> 31;
    }
    return hash;
  }
}
