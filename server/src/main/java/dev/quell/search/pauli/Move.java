package dev.quell.search.pauli;

/**
 * The steps of a network, each packed into an int.
 *
 * <p>A move is the gate C(σ, τ) on two slots: a cz in the bases σ and τ, so one native gate. It
 * multiplies a Pauli that anticommutes with σ on the first slot by τ on the second, and the same
 * the other way round. The other kind of step runs a rotation that has come to act on one slot.
 */
public final class Move {
  static final int MOST_SLOTS = 1 << 11;
  static final int MOST_ROTATIONS = 1 << 20;

  private Move() {}

  public static int gate(int a, int sigma, int b, int tau) {
    return a << 15 | b << 4 | sigma << 2 | tau;
  }

  public static int run(int rotation, int slot) {
    return ~(rotation << 11 | slot);
  }

  public static boolean isGate(int step) {
    return step >= 0;
  }

  public static int first(int gate) {
    return gate >> 15;
  }

  public static int second(int gate) {
    return gate >> 4 & (MOST_SLOTS - 1);
  }

  public static int sigma(int gate) {
    return gate >> 2 & 3;
  }

  public static int tau(int gate) {
    return gate & 3;
  }

  public static int rotation(int run) {
    return ~run >> 11;
  }

  public static int slot(int run) {
    return ~run & (MOST_SLOTS - 1);
  }
}
