package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Proves that a rewrite has the effect of the gates that it replaces, up to a global phase.
 *
 * <p>Method: take those gates and then the inverse of the new ones, as Pauli rotations. Pull each
 * back through a tableau of the Clifford ones before it, and merge it into an equal one if all
 * between commute with it. All the rotations must cancel, and the tableau must end as the identity.
 * Symbols get unrelated values. Polynomial time at any width: O(gates · qubits / 64) as a rule.
 */
final class RewriteProof {
  private record Pending(Row axis, double angle) {}

  private final Frame tableau = new Frame();
  private final TreeMap<Integer, Pending> pending = new TreeMap<>();
  private final Map<List<BitSet>, Deque<Integer>> pendingAbout = new HashMap<>();
  private int count;

  private RewriteProof() {}

  /** {@code siteOf} has the site of each qubit when the step begins. */
  static void check(
      Circuit circuit, Plan.Rewrite step, Map<Integer, Integer> siteOf, Runnable checkCancelled) {
    RewriteProof proof = new RewriteProof();
    int[] sites = step.sites();
    for (int i = 0; i < sites.length; i++) {
      proof.tableau.put(sites[i], Row.alone(i));
    }
    for (int index : step.operations()) {
      checkCancelled.run();
      Operation operation = circuit.operation(index);
      int[] on =
          IntStream.of(operation.qubits()).map(qubit -> siteOf.getOrDefault(qubit, -1)).toArray();
      proof.run(BoundGate.of(circuit, index).gate(), on, 1);
    }
    List<Row[]> moving = IntStream.of(sites).mapToObj(proof.tableau::get).toList();
    for (int i = 0; i < sites.length; i++) {
      proof.tableau.put(step.exits()[i], moving.get(i));
    }
    for (int i = step.gates().size() - 1; i >= 0; i--) {
      checkCancelled.run();
      Plan.Gate gate = step.gates().get(i);
      proof.run(BoundGate.of(gate).gate(), gate.sites(), -1);
    }
    if (!proof.pending.isEmpty()) {
      throw new WrongPlanException("a rewrite has other rotations than its source");
    }
    for (int i = 0; i < sites.length; i++) {
      if (!Arrays.equals(proof.tableau.get(sites[i]), Row.alone(i))) {
        throw new WrongPlanException(
            "a rewrite has another Clifford than its source on site " + sites[i]);
      }
    }
  }

  /** The gate, or with a direction of -1 its inverse. */
  private void run(Operation.Gate gate, int[] sites, int direction) {
    boolean fits =
        IntStream.of(sites).allMatch(tableau::has)
            && !(gate instanceof Operation.Named named
                && (named.gate().qubits() != sites.length
                    || named.gate().parameters() != named.angles().length));
    List<GateTable.Rotation> rotations = fits ? GateTable.rotations(gate) : null;
    if (rotations == null) {
      throw new WrongPlanException(
          "a rewrite cannot have such a gate on " + Arrays.toString(sites));
    }
    for (int i = 0; i < rotations.size(); i++) {
      GateTable.Rotation each = rotations.get(direction > 0 ? i : rotations.size() - 1 - i);
      rotate(sites, each.paulis(), direction * each.angle());
    }
  }

  private void rotate(int[] sites, String paulis, double angle) {
    Row axis = tableau.axis(sites, paulis);
    tableau.turn(sites, paulis, axis, Frame.isClifford(angle) ? angle : merge(axis, angle));
  }

  /** Adds a rotation to those that are pending, and returns the Clifford angle that comes of it. */
  private double merge(Row axis, double angle) {
    Deque<Integer> equal =
        pendingAbout.computeIfAbsent(axis.unsigned(), key -> new ArrayDeque<>(1));
    if (equal.isEmpty()
        || !pending.tailMap(equal.getLast(), false).descendingMap().values().stream()
            .allMatch(p -> p.axis.commutesWith(axis))) {
      equal.addLast(count);
      pending.put(count++, new Pending(axis, angle));
      return 0;
    }
    Pending earlier = Objects.requireNonNull(pending.get(equal.getLast()));
    int sign = earlier.axis.power() == axis.power() ? 1 : -1;
    double sum = earlier.angle + sign * angle;
    if (Frame.isClifford(sum)) {
      pending.remove(equal.removeLast());
      return sign * sum;
    }
    pending.put(equal.getLast(), new Pending(earlier.axis, sum));
    return 0;
  }
}
