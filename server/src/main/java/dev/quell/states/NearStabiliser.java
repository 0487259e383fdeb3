package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Y;
import static dev.quell.circuit.GateRotations.Z;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Finds a stabiliser that acts on a given qubit and on few others, all in a tree around it.
 *
 * <p>Method: grow a random tree, and reduce the root's syndromes by those of each new qubit until
 * one vanishes. That takes at most one more than half of the qubits, and O(k²) sums for k of them.
 * The arrays are by position in the tree, with the root first, and last until the next search.
 */
final class NearStabiliser {
  final int[] qubit;
  final int[] parent;
  final int[] edge;
  final int[] axis;
  int size;

  /** How many words it has summed. */
  long work;

  private final CouplingGraph graph;
  private final int words;

  /** A row is a syndrome, and then two bits for each position: the Paulis that it is the sum of. */
  private final int stride;

  /** The root's X and Z, and then a basis of the others' syndromes. */
  private final long[] rows;

  private final int[] pivots;
  private final int[] positionOf;
  private final IntList frontier = new IntList();
  private int rowCount;

  NearStabiliser(CouplingGraph graph) {
    this.graph = graph;
    int width = graph.size();
    qubit = new int[width];
    parent = new int[width];
    edge = new int[width];
    axis = new int[width];
    positionOf = new int[width];
    words = (width + 63) / 64;
    stride = words + (2 * width + 63) / 64;
    rows = new long[(width + 3) * stride];
    pivots = new int[width + 3];
  }

  /** No qubit that is gone, or in another part of the graph, may be entangled with the root. */
  void search(Syndromes state, boolean[] gone, int root, SplittableRandom random) {
    size = 0;
    frontier.clear();
    enter(root, gone);
    load(0, state, X);
    load(1, state, Z);
    rowCount = 2;
    int onRoot = vanished();
    while (onRoot == 0) {
      int by = frontier.removeUnordered(random.nextInt(frontier.size()));
      int from = holds(graph.low(by)) ? graph.low(by) : graph.high(by);
      int next = graph.low(by) + graph.high(by) - from;
      if (!holds(next)) {
        parent[size] = positionOf[from];
        edge[size] = by;
        enter(next, gone);
        extendBasis(state, X);
        extendBasis(state, Z);
        onRoot = vanished();
      }
    }
    for (int at = 0; at < size; at++) {
      axis[at] = (int) (rootWord(onRoot, words + (at >> 5)) >>> (2 * (at & 31))) & 3;
    }
  }

  private boolean holds(int some) {
    return positionOf[some] < size && qubit[positionOf[some]] == some;
  }

  private void enter(int next, boolean[] gone) {
    positionOf[next] = size;
    qubit[size++] = next;
    for (int k = 0; k < graph.degree(next); k++) {
      int neighbour = graph.neighbours(next)[k];
      if (!gone[neighbour] && !holds(neighbour)) {
        frontier.add(graph.edges(next)[k]);
      }
    }
  }

  /** Fills a row with one axis of the newest qubit. */
  private void load(int row, Syndromes state, int onIt) {
    int at = size - 1;
    Arrays.fill(rows, row * stride, (row + 1) * stride, 0);
    for (int word = 0; word < words; word++) {
      rows[row * stride + word] = state.word(qubit[at], onIt, word);
    }
    rows[row * stride + words + (at >> 5)] = (long) onIt << (2 * (at & 31));
  }

  private void extendBasis(Syndromes state, int onIt) {
    load(rowCount, state, onIt);
    for (int row = 2; row < rowCount; row++) {
      reduce(rowCount, row);
    }
    work += (long) rowCount * stride;
    for (int word = 0; word < words; word++) {
      if (rows[rowCount * stride + word] != 0) {
        pivots[rowCount] = 64 * word + Long.numberOfTrailingZeros(rows[rowCount * stride + word]);
        reduce(0, rowCount);
        reduce(1, rowCount++);
        return;
      }
    }
  }

  private void reduce(int row, int by) {
    long mask = -(rows[row * stride + (pivots[by] >> 6)] >>> pivots[by] & 1);
    for (int word = 0; word < stride; word++) {
      rows[row * stride + word] ^= mask & rows[by * stride + word];
    }
  }

  private long rootWord(int onRoot, int word) {
    return ((onRoot & X) == 0 ? 0 : rows[word]) ^ ((onRoot & Z) == 0 ? 0 : rows[stride + word]);
  }

  /** The root's axis whose syndrome is reduced to nothing, or 0. */
  private int vanished() {
    for (int onRoot = X; onRoot <= Y; onRoot++) {
      int word = 0;
      while (word < words && rootWord(onRoot, word) == 0) {
        word++;
      }
      if (word == words) {
        return onRoot;
      }
    }
    return 0;
  }
}
