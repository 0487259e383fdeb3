package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Gate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Proves that reordered operations have the effect of the source, one wire at a time.
 *
 * <p>Method: runs of gates on one pair must stay in one piece, and count as one item. Each wire is
 * cut wherever source and plan have run the same items. Within a piece that differs, every
 * one-qubit gate is pulled to the end, which conjugates the runs that it passes. The piece is
 * accepted if those gates have the same product on both sides, each run ends up the same on both
 * sides, and all the runs' slices on this wire commute. Two runs in a changed order then commute on
 * every wire that they share. Symbols get values unrelated to those that the router used.
 */
final class OrderProof {
  private static final double TOLERANCE = 1e-8;

  private final Circuit circuit;
  private final List<Matrix> basisChanges;
  private final Runnable checkCancelled;
  private final int[][] source;

  /** For each operation, the first operation of its run, or itself. */
  private final int[] head;

  /** For each operation, the next one of its run, or -1. */
  private final int[] nextInRun;

  OrderProof(Circuit circuit, List<Matrix> basisChanges, Runnable checkCancelled) {
    this.circuit = circuit;
    this.basisChanges = basisChanges;
    this.checkCancelled = checkCancelled;
    head = new int[circuit.operations().size()];
    IntList[] wires = IntList.array(circuit.wireCount());
    int[] lastLarge = new int[circuit.wireCount()];
    Arrays.fill(lastLarge, -1);
    for (int index = 0; index < head.length; index++) {
      head[index] = index;
      int[] on = circuit.wires(index);
      if (isGate(index, 2)) {
        int before = lastLarge[on[0]];
        if (before >= 0 && before == lastLarge[on[1]] && isGate(before, 2)) {
          head[index] = head[before];
          for (int wire : on) {
            for (int i = wires[wire].size() - 1; wires[wire].get(i) != before; i--) {
              head[wires[wire].get(i)] = head[before];
            }
          }
        }
      }
      for (int wire : on) {
        wires[wire].add(index);
        lastLarge[wire] = isGate(index, 1) ? lastLarge[wire] : index;
      }
    }
    source = IntList.toArrays(wires);
    nextInRun = new int[head.length];
    Arrays.fill(nextInRun, -1);
    for (int index = head.length - 1; index >= 0; index--) {
      if (head[index] != index) {
        nextInRun[index] = nextInRun[head[index]];
        nextInRun[head[index]] = index;
      }
    }
  }

  /** {@code planned[w]} lists the operations on wire w, with ~i for basis change i. */
  void check(int[][] planned, boolean keepOrder) {
    int[] balance = new int[head.length];
    for (int wire = 0; wire < source.length; wire++) {
      if (!Arrays.equals(source[wire], planned[wire])) {
        if (keepOrder) {
          throw new WrongPlanException("the order on wire " + wire + " was to be kept");
        }
        checkWire(wire, items(wire, source[wire]), items(wire, planned[wire]), balance);
      }
    }
  }

  /** Collapses each run to its head. */
  private int[] items(int wire, int[] history) {
    IntList items = new IntList();
    for (int at = 0; at < history.length; ) {
      int item = history[at++];
      items.add(item);
      if (item < 0) {
        continue;
      }
      boolean whole = head[item] == item;
      for (int next = nextInRun[item]; whole && next >= 0; next = nextInRun[next]) {
        if (isGate(next, 2) || circuit.operation(next).qubits()[0] == wire) {
          whole = at < history.length && history[at++] == next;
        }
      }
      if (!whole) {
        throw new WrongPlanException("the run of gates from operation " + head[item] + " is split");
      }
    }
    return items.toArray();
  }

  private void checkWire(int wire, int[] before, int[] after, int[] balance) {
    int i = 0;
    int j = 0;
    while (i < before.length || j < after.length) {
      checkCancelled.run();
      if (i < before.length && j < after.length && before[i] == after[j]) {
        i++;
        j++;
        continue;
      }
      int fromBefore = i;
      int fromAfter = j;
      int unmatched = 0;
      int changes = 0;
      do {
        if (j == after.length) {
          throw new WrongPlanException("a basis change on wire " + wire + " is never undone");
        }
        int item = after[j++];
        if (item < 0) {
          changes++;
        } else {
          unmatched += balance[item]-- > 0 ? -1 : 1;
          unmatched += balance[before[i++]]++ < 0 ? -1 : 1;
        }
      } while (unmatched > 0 || changes % 2 == 1);
      checkPiece(
          wire, Arrays.copyOfRange(before, fromBefore, i), Arrays.copyOfRange(after, fromAfter, j));
    }
  }

  private void checkPiece(int wire, int[] before, int[] after) {
    Map<Integer, Matrix> sourceFrames = new HashMap<>();
    Map<Integer, Matrix> planFrames = new HashMap<>();
    Matrix sourceProduct = frames(wire, before, sourceFrames);
    Matrix planProduct = frames(wire, after, planFrames);
    boolean same = sourceProduct.distance(planProduct) < TOLERANCE;
    List<Matrix> slices = new ArrayList<>();
    for (Map.Entry<Integer, Matrix> entry : sourceFrames.entrySet()) {
      checkCancelled.run();
      Matrix run = runMatrix(entry.getKey(), wire);
      Matrix sourceFrame = entry.getValue();
      Matrix planFrame = planFrames.getOrDefault(entry.getKey(), Matrix.IDENTITY);
      for (int i = 0; i < 4; i++) {
        Matrix slice = run.slice(0, i >> 1, i & 1);
        Matrix pulled = inverse(sourceFrame).times(slice).times(sourceFrame);
        same &= pulled.distance(inverse(planFrame).times(slice).times(planFrame)) < TOLERANCE;
        slices.add(pulled);
      }
    }
    if (!same || (sourceFrames.size() > 1 && !allCommute(slices))) {
      throw new WrongPlanException(
          "on wire %d, operations from %s are reordered but do not commute"
              .formatted(wire, before.length > 0 ? before[0] : "a basis change"));
    }
  }

  /** Records the product of the one-qubit gates before each run, and returns that of all. */
  private Matrix frames(int wire, int[] items, Map<Integer, Matrix> frames) {
    Matrix product = Matrix.IDENTITY;
    for (int item : items) {
      if (item < 0) {
        product = basisChanges.get(~item).times(product);
      } else if (isGate(item, 1)) {
        product = matrix(item).times(product);
      } else if (isGate(item, 2)) {
        frames.put(item, product);
      } else {
        throw new WrongPlanException(
            "on wire %d, operation %d is reordered but commutes with nothing"
                .formatted(wire, item));
      }
    }
    return product;
  }

  /** A client's matrix may be only nearly unitary, so the adjoint is refined by Newton's method. */
  private static Matrix inverse(Matrix frame) {
    Matrix inverse = frame.adjoint();
    for (int step = 0; step < 8 && frame.times(inverse).distance(Matrix.IDENTITY) > 1e-12; step++) {
      inverse = inverse.scaled(2, 0).plus(inverse.times(frame).times(inverse).scaled(-1, 0));
    }
    return inverse;
  }

  /** 2×2 matrices commute with each other if they all do with the one least like the identity. */
  private static boolean allCommute(List<Matrix> matrices) {
    Matrix witness = matrices.get(0);
    for (Matrix m : matrices) {
      witness = nonScalarPart(m) > nonScalarPart(witness) ? m : witness;
    }
    for (Matrix m : matrices) {
      if (!(m.times(witness).distance(witness.times(m)) < TOLERANCE)) {
        return false;
      }
    }
    return true;
  }

  private static double nonScalarPart(Matrix m) {
    return m.distance(Matrix.IDENTITY.scaled(m.re(0, 0), m.im(0, 0)));
  }

  /** A run's matrix with {@code wire} as its first qubit. */
  private Matrix runMatrix(int run, int wire) {
    Matrix product = Matrix.pair(Matrix.IDENTITY, Matrix.IDENTITY);
    for (int index = run; index >= 0; index = nextInRun[index]) {
      Matrix gate = matrix(index);
      gate = gate.size() == 2 ? Matrix.pair(gate, Matrix.IDENTITY) : gate;
      product =
          (circuit.operation(index).qubits()[0] == wire ? gate : gate.flipped()).times(product);
    }
    return product;
  }

  private Matrix matrix(int index) {
    return ((Gate) circuit.operation(index).action()).matrix(new SplittableRandom(~index));
  }

  private boolean isGate(int index, int qubits) {
    Operation operation = circuit.operation(index);
    return operation.action() instanceof Gate && operation.qubits().length == qubits;
  }
}
