package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Precedence;

/**
 * The nodes in the order in which the frontier beam meets them, and where a state stands in that.
 *
 * <p>Each wire's nodes lie in one array, group by group, so the blocks that pull on a qubit are a
 * slice of it. The arrays are never written to once it is made.
 */
final class FrontierGroups {
  /** How many groups of a wire the look-ahead covers. */
  static final int AHEAD = 2;

  private final BlockGraph blocks;

  // Parallel arrays with one place for each wire of each node, and a last one for each wire.
  final int[] nodeAt;
  final int[] partnerAt;

  /** The place of the same block on its partner's wire. */
  final int[] twinAt;

  /** How many groups come earlier on the wire. */
  final int[] rankAt;

  /** Where the next group begins, where the look-ahead ends, and where the last group began. */
  final int[] groupEnd;

  final int[] horizonEnd;
  private final int[] earlierGroup;

  /** Per qubit, bit (partner mod 64) for each of its partners: a quick way to say no. */
  private final long[] partnerBits;

  final int[] wireStart;
  private final int[][] placesOf;

  FrontierGroups(BlockGraph blocks, boolean backwards) {
    this.blocks = blocks;
    int wireCount = blocks.circuit().wireCount();
    wireStart = new int[wireCount + 1];
    for (int node = 0; node < blocks.nodeCount(); node++) {
      for (int wire : blocks.node(node).wires()) {
        wireStart[wire + 1]++;
      }
    }
    for (int wire = 0; wire < wireCount; wire++) {
      wireStart[wire + 1] += wireStart[wire] + 1;
    }
    int length = wireStart[wireCount];
    nodeAt = new int[length];
    partnerAt = new int[length];
    twinAt = new int[length];
    rankAt = new int[length];
    groupEnd = new int[length];
    horizonEnd = new int[length];
    earlierGroup = new int[length];
    placesOf = new int[blocks.nodeCount()][];
    partnerBits = new long[blocks.qubitCount()];
    listNodes(backwards);
    for (int wire = 0; wire < wireCount; wire++) {
      markGroups(wireStart[wire], wireStart[wire + 1] - 1);
    }
  }

  private void listNodes(boolean backwards) {
    Precedence precedence = blocks.precedence(backwards);
    int[] next = wireStart.clone();
    int[] lastGroup = new int[next.length];
    for (int i = 0; i < blocks.nodeCount(); i++) {
      int node = backwards ? blocks.nodeCount() - 1 - i : i;
      int[] wires = blocks.node(node).wires();
      int[] places = new int[wires.length];
      for (int side = 0; side < wires.length; side++) {
        int wire = wires[side];
        int at = next[wire]++;
        int group = precedence.groupsOf(node)[side];
        places[side] = at;
        nodeAt[at] = node;
        partnerAt[at] = NONE;
        rankAt[at] =
            at == wireStart[wire] ? 0 : rankAt[at - 1] + (group == lastGroup[wire] ? 0 : 1);
        lastGroup[wire] = group;
      }
      for (int side = 0; side < 2 && blocks.isBlock(node); side++) {
        partnerAt[places[side]] = wires[1 - side];
        partnerBits[wires[side]] |= 1L << wires[1 - side];
        twinAt[places[side]] = places[1 - side];
      }
      placesOf[node] = places;
    }
  }

  /** {@code end} is the wire's last entry, an empty group at which a finished wire rests. */
  private void markGroups(int start, int end) {
    rankAt[end] = end == start ? 0 : rankAt[end - 1] + 1;
    groupEnd[end] = end;
    for (int at = end - 1; at >= start; at--) {
      groupEnd[at] = rankAt[at + 1] == rankAt[at] ? groupEnd[at + 1] : at + 1;
    }
    int earlier = start;
    for (int at = start; ; at = groupEnd[at]) {
      earlierGroup[at] = earlier;
      earlier = at;
      horizonEnd[at] = at;
      for (int rank = 0; rank < AHEAD; rank++) {
        horizonEnd[at] = groupEnd[horizonEnd[at]];
      }
      if (at == end) {
        return;
      }
    }
  }

  /** Whether a node is in the first unfinished group of each of its wires. */
  boolean isReady(FrontierState state, int node) {
    int[] wires = blocks.node(node).wires();
    for (int side = 0; side < wires.length; side++) {
      if (rankAt[placesOf[node][side]] != rankAt[state.cursor[wires[side]]]) {
        return false;
      }
    }
    return true;
  }

  /** The block that a swap of two qubits, or -1 for none, would be fused into; else -1. */
  int fusable(FrontierState state, int p, int q) {
    if (p == NONE || q == NONE || (partnerBits[p] >> q & partnerBits[q] >> p & 1) == 0) {
      return NONE;
    }
    int from = latestGroup(state, p);
    for (int at = from; at < groupEnd[from]; at++) {
      if (partnerAt[at] == q
          && state.isFusable(nodeAt[at])
          && rankAt[twinAt[at]] == rankAt[latestGroup(state, q)]) {
        return nodeAt[at];
      }
    }
    return NONE;
  }

  private int latestGroup(FrontierState state, int qubit) {
    int from = state.cursor[qubit];
    for (int at = from; at < groupEnd[from]; at++) {
      if (state.hasRun(nodeAt[at])) {
        return from;
      }
    }
    return earlierGroup[from];
  }
}
