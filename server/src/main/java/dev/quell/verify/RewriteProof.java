package dev.quell.verify;

import dev.quell.circuit.Angle;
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
  private static final double TOLERANCE = 1e-11;

  /** i^power X^x Z^z. */
  private record Row(BitSet x, BitSet z, int power) {
    Row times(Row other, int more) {
      return new Row(
          xor(x, other.x),
          xor(z, other.z),
          (power + other.power + more + 2 * overlap(z, other.x)) & 3);
    }

    boolean commutesWith(Row other) {
      return (overlap(x, other.z) + overlap(z, other.x)) % 2 == 0;
    }

    private static BitSet xor(BitSet one, BitSet other) {
      BitSet sum = (BitSet) one.clone();
      sum.xor(other);
      return sum;
    }

    private static int overlap(BitSet one, BitSet other) {
      int count = 0;
      for (int bit = one.intersects(other) ? one.nextSetBit(0) : -1;
          bit >= 0;
          bit = one.nextSetBit(bit + 1)) {
        count += other.get(bit) ? 1 : 0;
      }
      return count;
    }
  }

  private record Pending(Row axis, double angle) {}

  private final Circuit circuit;

  /** By site, what its X and its Z were before all gates. */
  private final Map<Integer, Row[]> tableau = new HashMap<>();

  private final TreeMap<Integer, Pending> pending = new TreeMap<>();
  private final Map<List<BitSet>, Deque<Integer>> pendingAbout = new HashMap<>();
  private int count;

  private RewriteProof(Circuit circuit) {
    this.circuit = circuit;
  }

  /** {@code siteOf} has the site of each qubit when the step begins. */
  static void check(
      Circuit circuit, Plan.Rewrite step, Map<Integer, Integer> siteOf, Runnable checkCancelled) {
    RewriteProof proof = new RewriteProof(circuit);
    int[] sites = step.sites();
    for (int i = 0; i < sites.length; i++) {
      proof.tableau.put(sites[i], alone(i));
    }
    for (int index : step.operations()) {
      checkCancelled.run();
      Operation operation = circuit.operation(index);
      int[] on =
          IntStream.of(operation.qubits()).map(qubit -> siteOf.getOrDefault(qubit, -1)).toArray();
      proof.run(proof.bound(index), on, 1);
    }
    List<Row[]> moving = IntStream.of(sites).mapToObj(proof.tableau::get).toList();
    for (int i = 0; i < sites.length; i++) {
      proof.tableau.put(step.exits()[i], moving.get(i));
    }
    for (int i = step.gates().size() - 1; i >= 0; i--) {
      checkCancelled.run();
      Plan.Gate gate = step.gates().get(i);
      Angle angle = gate.angle();
      proof.run(
          new Operation.Named(
              gate.gate(), angle == null ? new double[0] : new double[] {Symbols.value(angle)}),
          gate.sites(),
          -1);
    }
    if (!proof.pending.isEmpty()) {
      throw new WrongPlanException("a rewrite has other rotations than its source");
    }
    for (int i = 0; i < sites.length; i++) {
      if (!Arrays.equals(proof.tableau.get(sites[i]), alone(i))) {
        throw new WrongPlanException(
            "a rewrite has another Clifford than its source on site " + sites[i]);
      }
    }
  }

  private static Row[] alone(int number) {
    BitSet bit = new BitSet();
    bit.set(number);
    return new Row[] {new Row(bit, new BitSet(), 0), new Row(new BitSet(), bit, 0)};
  }

  private Operation.Gate bound(int index) {
    Operation.Action action = circuit.operation(index).action();
    if (action instanceof Operation.Named named) {
      double[] angles = named.angles().clone();
      Arrays.setAll(angles, i -> Double.isNaN(angles[i]) ? Symbols.value(index, i) : angles[i]);
      return new Operation.Named(named.gate(), angles);
    }
    if (action instanceof Operation.Gate gate) {
      return gate;
    }
    throw new WrongPlanException("operation " + index + " is no gate, and cannot be rewritten");
  }

  /** The gate, or with a direction of -1 its inverse. */
  private void run(Operation.Gate gate, int[] sites, int direction) {
    boolean fits =
        IntStream.of(sites).allMatch(tableau::containsKey)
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
    Row axis = null;
    for (int i = 0; i < sites.length; i++) {
      Row[] own = Objects.requireNonNull(tableau.get(sites[i]));
      Row factor =
          switch (paulis.charAt(i)) {
            case 'X' -> own[0];
            case 'Y' -> own[0].times(own[1], 1);
            case 'Z' -> own[1];
            default -> null;
          };
      axis = factor == null ? axis : axis == null ? factor : axis.times(factor, 0);
    }
    Objects.requireNonNull(axis);
    double absorbed = isClifford(angle) ? angle : merge(axis, angle);
    for (int turn = Math.floorMod(Math.round(absorbed / (Math.PI / 2)), 4); turn > 0; turn--) {
      for (int i = 0; i < sites.length; i++) {
        Row[] own = Objects.requireNonNull(tableau.get(sites[i]));
        char letter = paulis.charAt(i);
        own[0] = letter == 'Y' || letter == 'Z' ? own[0].times(axis, -1) : own[0];
        own[1] = letter == 'Y' || letter == 'X' ? own[1].times(axis, -1) : own[1];
      }
    }
  }

  /** Adds a rotation to those that are pending, and returns the Clifford angle that comes of it. */
  private double merge(Row axis, double angle) {
    Deque<Integer> equal =
        pendingAbout.computeIfAbsent(List.of(axis.x, axis.z), key -> new ArrayDeque<>(1));
    if (equal.isEmpty()
        || !pending.tailMap(equal.getLast(), false).descendingMap().values().stream()
            .allMatch(p -> p.axis.commutesWith(axis))) {
      equal.addLast(count);
      pending.put(count++, new Pending(axis, angle));
      return 0;
    }
    Pending earlier = Objects.requireNonNull(pending.get(equal.getLast()));
    int sign = earlier.axis.power == axis.power ? 1 : -1;
    double sum = earlier.angle + sign * angle;
    if (isClifford(sum)) {
      pending.remove(equal.removeLast());
      return sign * sum;
    }
    pending.put(equal.getLast(), new Pending(earlier.axis, sum));
    return 0;
  }

  private static boolean isClifford(double angle) {
    double quarters = Math.rint(angle / (Math.PI / 2));
    return Math.abs(angle - quarters * (Math.PI / 2)) <= TOLERANCE && Math.abs(quarters) <= 1e4;
  }
}
