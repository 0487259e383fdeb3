package dev.quell.search.beam;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Node;
import dev.quell.plan.Problem;
import dev.quell.work.Knob;
import java.util.Arrays;

/**
 * What is near, for each qubit, at one point in a fixed order of blocks. All the states of an
 * in-order beam have run the same blocks, so they share one of these.
 *
 * <p>A block still to run pulls its qubits together with a weight that falls geometrically with its
 * ranks, which are the numbers of blocks that come first on its two qubits. The larger rank counts
 * more.
 */
final class Lookahead {

  /** How many of a qubit's latest blocks can still take a fused swap: the bits of a short. */
  static final int MEMORY = 16;

  /** Partners with weights, each partner once. */
  static final class Pulls {
    final int[] partners;
    final float[] weights;
    int size;

    private Pulls(int depth) {
      partners = new int[2 * depth + 2];
      weights = new float[2 * depth + 2];
    }

    private void add(int partner, float weight) {
      int at = 0;
      while (at < size && partners[at] != partner) {
        at++;
      }
      weights[at] = at < size ? weights[at] + weight : weight;
      partners[at] = partner;
      size = Math.max(size, at + 1);
    }
  }

  private final BlockGraph blocks;
  private final int depth;
  private final float[] weightOfRank;
  private final float[] weightOfLowerRank;
  private final int[][] blocksOn;
  private final int[][] partnersOn;

  /** Parallel to {@link #blocksOn}: where the same block is in its other qubit's list. */
  private final int[][] twins;

  private final int[] cursor;
  private final int[] groupStart;

  /**
   * Per qubit, bit (partner mod 64) for each partner in its latest group: a quick way to say no.
   */
  private final long[] groupPartners;

  private final Pulls[] pulls;
  private final boolean[] stale;

  /** What the last {@link #advance} changed for each of the block's qubits. */
  final Pulls firstChange;

  final Pulls secondChange;

  Lookahead(Problem problem, int[] order, Weights weights) {
    blocks = problem.blocks();
    depth = problem.tuning().getInt(Knob.IN_ORDER_DEPTH);
    firstChange = new Pulls(depth);
    secondChange = new Pulls(depth);
    weightOfRank = new float[depth];
    weightOfLowerRank = new float[depth];
    float lowerDecay = problem.tuning().getFloat(Knob.IN_ORDER_LOWER_RANK_DECAY);
    weightOfRank[0] = weights.strength();
    weightOfLowerRank[0] = 1;
    for (int rank = 1; rank < depth; rank++) {
      weightOfRank[rank] = weightOfRank[rank - 1] * weights.decay();
      weightOfLowerRank[rank] = weightOfLowerRank[rank - 1] * lowerDecay;
    }
    IntList[] on = IntList.array(blocks.qubitCount());
    IntList[] partners = IntList.array(blocks.qubitCount());
    IntList[] twinLists = IntList.array(blocks.qubitCount());
    for (int node : order) {
      if (blocks.isBlock(node)) {
        int a = blocks.first(node);
        int b = blocks.second(node);
        twinLists[a].add(on[b].size());
        twinLists[b].add(on[a].size());
        partners[a].add(b);
        partners[b].add(a);
        on[a].add(node);
        on[b].add(node);
      }
    }
    blocksOn = IntList.toArrays(on);
    partnersOn = IntList.toArrays(partners);
    twins = IntList.toArrays(twinLists);
    cursor = new int[on.length];
    groupStart = new int[on.length];
    groupPartners = new long[on.length];
    pulls = new Pulls[on.length];
    Arrays.setAll(pulls, qubit -> new Pulls(depth));
    stale = new boolean[on.length];
    Arrays.fill(stale, true);
  }

  Pulls pullsOn(int qubit) {
    if (stale[qubit]) {
      refresh(qubit);
    }
    return pulls[qubit];
  }

  private void refresh(int qubit) {
    stale[qubit] = false;
    pulls[qubit].size = 0;
    int end = Math.min(cursor[qubit] + depth, blocksOn[qubit].length);
    for (int at = cursor[qubit]; at < end; at++) {
      int partner = partnersOn[qubit][at];
      int own = at - cursor[qubit];
      int other = twins[qubit][at] - cursor[partner];
      if (other < depth) {
        pulls[qubit].add(
            partner, weightOfRank[Math.max(own, other)] * weightOfLowerRank[Math.min(own, other)]);
      }
    }
  }

  /** The next block on a qubit, or -1. */
  int next(int qubit) {
    return cursor[qubit] < blocksOn[qubit].length ? blocksOn[qubit][cursor[qubit]] : -1;
  }

  /** Stops looking ahead to the next block, which is between {@code a} and {@code b}. */
  void advance(int a, int b) {
    firstChange.size = 0;
    secondChange.size = 0;
    accumulate(a, b, -1);
    for (int qubit : new int[] {a, b}) {
      int end = Math.min(++cursor[qubit] + depth, blocksOn[qubit].length);
      for (int at = cursor[qubit]; at < end; at++) {
        stale[partnersOn[qubit][at]] = true;
      }
      stale[qubit] = true;
    }
    accumulate(a, b, 1);
  }

  private void accumulate(int a, int b, int sign) {
    Pulls onA = pullsOn(a);
    for (int i = 0; i < onA.size; i++) {
      firstChange.add(onA.partners[i], sign * onA.weights[i]);
    }
    Pulls onB = pullsOn(b);
    for (int i = 0; i < onB.size; i++) {
      if (onB.partners[i] != a) {
        secondChange.add(onB.partners[i], sign * onB.weights[i]);
      }
    }
  }

  /** How many blocks on a qubit have run or are being routed. */
  int position(int qubit) {
    return cursor[qubit];
  }

  /** Notes that the block that was being routed has run, or a fence. */
  void ran(int node) {
    for (int qubit : blocks.node(node).wires()) {
      if (qubit >= cursor.length) {
        continue;
      }
      int at = cursor[qubit] - 1;
      if (!blocks.isBlock(node)) {
        groupStart[qubit] = cursor[qubit];
        groupPartners[qubit] = 0;
        continue;
      }
      if (at == 0 || blocks.group(blocksOn[qubit][at - 1], qubit) != blocks.group(node, qubit)) {
        groupStart[qubit] = at;
        groupPartners[qubit] = 0;
      }
      groupPartners[qubit] |= 1L << partnersOn[qubit][at];
    }
  }

  /**
   * The position on {@code a} of the latest block with {@code b} that has run and is in the latest
   * group of both, or -1. {@code routing} is the block that has been advanced past but has not run.
   */
  int fusable(int a, int b, int routing) {
    if ((groupPartners[a] >> b & groupPartners[b] >> a & 1) == 0) {
      return -1;
    }
    int[] partners = partnersOn[a];
    int oldest = Math.max(groupStart[a], cursor[a] - MEMORY + 1);
    for (int at = cursor[a] - 1; at >= oldest; at--) {
      if (partners[at] == b && blocksOn[a][at] != routing) {
        boolean recent = twins[a][at] >= Math.max(groupStart[b], cursor[b] - MEMORY + 1);
        return recent && blocks.node(blocksOn[a][at]).fusion() != Node.Fusion.NONE ? at : -1;
      }
    }
    return -1;
  }

  int blockAt(int qubit, int position) {
    return blocksOn[qubit][position];
  }

  int twin(int qubit, int position) {
    return twins[qubit][position];
  }
}
