package dev.quell.search.gadgets;

import dev.quell.search.pauli.Move;

/** Paulis on slots, without their signs, as moves change them. Stored by slot, a bit for each. */
final class Rows {
  private final int words;
  private final long[] xs;
  private final long[] zs;

  Rows(int slots, int rows) {
    words = (rows + 63) / 64;
    xs = new long[slots * words];
    zs = new long[slots * words];
  }

  /** A row's axis on a slot, or 0. */
  int axis(int row, int slot) {
    int at = slot * words + (row >> 6);
    return (int) ((xs[at] >> row & 1) | (zs[at] >> row & 1) << 1);
  }

  void multiply(int row, int slot, int axis) {
    xs[slot * words + (row >> 6)] ^= (long) (axis & 1) << row;
    zs[slot * words + (row >> 6)] ^= (long) (axis >> 1) << row;
  }

  void move(int gate) {
    int sigma = Move.sigma(gate);
    int tau = Move.tau(gate);
    for (int word = 0; word < words; word++) {
      int a = Move.first(gate) * words + word;
      int b = Move.second(gate) * words + word;
      long againstSigma = (zs[a] & -(sigma & 1)) ^ (xs[a] & -(sigma >> 1));
      long againstTau = (zs[b] & -(tau & 1)) ^ (xs[b] & -(tau >> 1));
      xs[a] ^= againstTau & -(sigma & 1);
      zs[a] ^= againstTau & -(sigma >> 1);
      xs[b] ^= againstSigma & -(tau & 1);
      zs[b] ^= againstSigma & -(tau >> 1);
    }
  }
}
