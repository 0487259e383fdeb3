package dev.quell.search.beam;

import org.jspecify.annotations.Nullable;

/** One partial route of the frontier beam. Unlike in-order states, each has run its own blocks. */
final class FrontierState {
  final short[] siteOf;
  final short[] qubitAt;

  /** When each site is next free; 0 while unused. */
  final float[] clocks;

  /** Per wire, the place in its list of nodes where its first unfinished group begins. */
  final int[] cursor;

  /** Two bits for each node: whether it has run, and whether it can still take a fused swap. */
  final long[] flags;

  /** Paid so far, less what the blocks that have run would have cost on median couplers. */
  double cost;

  /** A guess at what the remaining blocks will add to the cost. */
  double tension;

  float horizon;

  /** Of the layout and the nodes that have run. */
  long hash;

  int nodesLeft;
  int swapsSinceProgress;

  @Nullable Trail trail;

  /**
   * For each edge, from its lower site and then from its higher: what the step of the qubit there
   * changes in the score, and whether it brings a ready block closer.
   */
  final float[] stepChange;

  final boolean[] stepHelps;

  /** One bit for each site, for those whose steps must be priced again. */
  final long[] stale;

  FrontierState(int qubits, int sites, int edges, int wires, int nodes) {
    stepChange = new float[2 * edges];
    stepHelps = new boolean[2 * edges];
    stale = new long[(sites + 63) / 64];
    siteOf = new short[qubits];
    qubitAt = new short[sites];
    clocks = new float[sites];
    cursor = new int[wires];
    flags = new long[(nodes + 31) / 32];
  }

  void markStale(int site) {
    stale[site >> 6] |= 1L << site;
  }

  boolean hasRun(int node) {
    return (flags[node >> 5] >> (2 * node) & 1) != 0;
  }

  boolean isFusable(int node) {
    return (flags[node >> 5] >> (2 * node) & 2) != 0;
  }

  void markRun(int node, boolean fusable) {
    flags[node >> 5] |= (fusable ? 3L : 1L) << (2 * node);
  }

  void markFused(int node) {
    flags[node >> 5] &= ~(2L << (2 * node));
  }

  void copy(FrontierState other) {
    System.arraycopy(other.siteOf, 0, siteOf, 0, siteOf.length);
    System.arraycopy(other.qubitAt, 0, qubitAt, 0, qubitAt.length);
    System.arraycopy(other.clocks, 0, clocks, 0, clocks.length);
    System.arraycopy(other.cursor, 0, cursor, 0, cursor.length);
    System.arraycopy(other.flags, 0, flags, 0, flags.length);
    System.arraycopy(other.stepChange, 0, stepChange, 0, stepChange.length);
    System.arraycopy(other.stepHelps, 0, stepHelps, 0, stepHelps.length);
    System.arraycopy(other.stale, 0, stale, 0, stale.length);
    cost = other.cost;
    tension = other.tension;
    horizon = other.horizon;
    hash = other.hash;
    nodesLeft = other.nodesLeft;
    swapsSinceProgress = other.swapsSinceProgress;
    trail = other.trail;
  }
}
