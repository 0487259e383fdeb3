package dev.quell.search.pauli;

import dev.quell.circuit.GateRotations;

/** Paulis on slots, without their signs, as moves change them. Stored by slot, a bit for each. */
public final class Rows {
  private static final long X_ROWS = 0x5555555555555555L;

  private final int words;
  private final long[] xs;
  private final long[] zs;

  public Rows(int slots, int rows) {
    words = (rows + 63) / 64;
    xs = new long[slots * words];
    zs = new long[slots * words];
  }

  /** Rows 2t and 2t + 1 are the X and Z of token t, alone on its slot. */
  public static Rows frame(int[] slotOf) {
    Rows frame = new Rows(slotOf.length, 2 * slotOf.length);
    for (int token = 0; token < slotOf.length; token++) {
      frame.multiply(2 * token, slotOf[token], GateRotations.X);
      frame.multiply(2 * token + 1, slotOf[token], GateRotations.Z);
    }
    return frame;
  }

  /** Of a frame, how many tokens have a row that acts on a slot. */
  int tokensOn(int slot) {
    int tokens = 0;
    for (int at = slot * words; at < (slot + 1) * words; at++) {
      long acting = xs[at] | zs[at];
      tokens += Long.bitCount((acting | acting >>> 1) & X_ROWS);
    }
    return tokens;
  }

  /** A row's axis on a slot, or 0. */
  public int axis(int row, int slot) {
    int at = slot * words + (row >> 6);
    return (int) ((xs[at] >> row & 1) | (zs[at] >> row & 1) << 1);
  }

  public void multiply(int row, int slot, int axis) {
    xs[slot * words + (row >> 6)] ^= (long) (axis & 1) << row;
    zs[slot * words + (row >> 6)] ^= (long) (axis >> 1) << row;
  }

  public void move(int gate) {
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
