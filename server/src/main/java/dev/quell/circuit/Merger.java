package dev.quell.circuit;

import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation.Gate;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds blocks on one pair that commutation can bring together, where their product needs fewer
 * gates than the two. The Toffoli gates of an adder are full of them.
 *
 * <p>Method: walk the nodes in order. If the last block on the current one's pair is still in the
 * latest group of both qubits, it can be postponed to stand just before it. Linear time.
 */
public final class Merger {
  /** Keeps the time linear on a qubit with very many loose gates. */
  private static final int MOST_LOOSE_GATES = 200;

  private Merger() {}

  /** An order of the nodes in which such blocks are adjacent, or null if there are none. */
  public static int @Nullable [] order(
      BlockGraph blocks, boolean fromTheEnd, Runnable checkCancelled) {
    int count = blocks.nodeCount();
    int[] lastOnPair = new int[blocks.interactions().edgeCount()];
    Arrays.fill(lastOnPair, -1);
    int[] latestGroup = new int[blocks.circuit().wireCount()];
    int[] pulledIn = new int[count];
    boolean[] postponed = new boolean[count];
    boolean found = false;
    for (int i = 0; i < count; i++) {
      checkCancelled.run();
      int node = fromTheEnd ? count - 1 - i : i;
      pulledIn[node] = -1;
      if (blocks.isBlock(node)) {
        int met = lastOnPair[blocks.pair(node)];
        boolean merges =
            met >= 0
                && blocks.group(met, blocks.first(met)) == latestGroup[blocks.first(met)]
                && blocks.group(met, blocks.second(met)) == latestGroup[blocks.second(met)]
                && gatesSaved(blocks, met, node) > 0;
        if (merges) {
          pulledIn[node] = met;
          postponed[met] = found = true;
        }
        lastOnPair[blocks.pair(node)] = merges ? -1 : node;
      }
      int[] wires = blocks.node(node).wires();
      for (int side = 0; side < wires.length; side++) {
        latestGroup[wires[side]] = blocks.precedence(false).groupsOf(node)[side];
      }
    }
    if (!found) {
      return null;
    }
    int[] order = new int[count];
    int written = 0;
    for (int i = 0; i < count; i++) {
      int node = fromTheEnd ? count - 1 - i : i;
      for (int next : new int[] {pulledIn[node], postponed[node] ? -1 : node}) {
        if (next >= 0) {
          order[fromTheEnd ? count - ++written : written++] = next;
        }
      }
    }
    return order;
  }

  /** How many gates fewer two blocks on one pair take if nothing comes between them. */
  public static int gatesSaved(BlockGraph blocks, int one, int other) {
    int earlier = Math.min(one, other);
    int later = Math.max(one, other);
    Node first = blocks.node(earlier);
    Node second = blocks.node(later);
    Matrix before = first.matrix();
    Matrix after = second.matrix();
    if (first.fusion() != Fusion.RESYNTHESIZE
        || second.fusion() != Fusion.RESYNTHESIZE
        || before == null
        || after == null) {
      return 0;
    }
    Matrix onFirst = between(blocks, earlier, later, blocks.first(earlier));
    Matrix onSecond = between(blocks, earlier, later, blocks.second(earlier));
    if (onFirst == null || onSecond == null) {
      return 0;
    }
    Matrix aligned = blocks.first(later) == blocks.first(earlier) ? after : after.flipped();
    Matrix product = aligned.times(Matrix.pair(onFirst, onSecond)).times(before);
    return Math.max(
        0, first.gates() + second.gates() - blocks.translation().synthesised(product).total());
  }

  /** The product of a qubit's loose gates between two blocks; null if one is symbolic. */
  private static @Nullable Matrix between(BlockGraph blocks, int earlier, int later, int qubit) {
    int from = blocks.commutation().looseBefore(earlier, blocks.first(earlier) == qubit ? 0 : 1);
    int to = blocks.commutation().looseBefore(later, blocks.first(later) == qubit ? 0 : 1);
    Matrix product = Matrix.IDENTITY;
    SplittableRandom unused = new SplittableRandom(0);
    for (int i = from; i < to; i++) {
      Gate gate = (Gate) blocks.circuit().operation(blocks.looseGates(qubit)[i]).action();
      if (gate.isSymbolic() || to - from > MOST_LOOSE_GATES) {
        return null;
      }
      product = gate.matrix(unused).times(product);
    }
    return product;
  }
}
