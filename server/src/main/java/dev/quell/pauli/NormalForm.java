package dev.quell.pauli;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Tableau.QuarterTurn;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A run of gates as Pauli rotations, then one Clifford, and a global phase. Two of the rotations
 * need keep their order only if they anticommute.
 *
 * <p>Method: walk the gates with a tableau. Absorb each rotation by a multiple of π/2, and pull
 * each other one back through the tableau. It merges into an equal one if all between commute with
 * it, and a sum that is a multiple of π/2 is absorbed in turn. Linear time, but for the commuting
 * rotations that a merge looks past.
 *
 * <p>Source: Zhang and Chen, "Optimizing T gates in Clifford+T circuit as π/4 rotations around
 * Paulis", arXiv:1903.12456.
 */
public final class NormalForm {
  /** Far above rounding error, and far below what a simulation or a device could show. */
  private static final double TOLERANCE = 1e-11;

  /**
   * exp(-i angle axis / 2), on the qubits as they are when the run begins.
   *
   * @param turnsBefore how many of the Clifford's turns the source has before it
   */
  public record Rotation(Pauli axis, Angle angle, int turnsBefore) {}

  private final int width;
  private final Tableau clifford;
  private final List<QuarterTurn> turns = new ArrayList<>();
  private final List<Rotation> rotations;
  private final Angle phase;

  /**
   * @param gates indices of gates that have {@link GateRotations}, in order
   * @param numberOf each qubit's number here, below {@code width}
   */
  public NormalForm(
      Circuit circuit, int[] gates, int[] numberOf, int width, Runnable checkCancelled) {
    this.width = width;
    clifford = new Tableau(width);
    Collector collector = new Collector();
    Angle.Sum phases = new Angle.Sum();
    for (int index : gates) {
      checkCancelled.run();
      Operation operation = circuit.operation(index);
      Operation.Gate gate = (Operation.Gate) operation.action();
      GateRotations form = Objects.requireNonNull(GateRotations.of(gate));
      int a = numberOf[operation.qubits()[0]];
      int b = numberOf[operation.qubits()[operation.qubits().length - 1]];
      for (GateRotations.Turn turn : form.turns()) {
        Angle angle = Angle.of(turn.angle(), gate, index);
        if (turn.first() == 0) {
          collector.add(b, turn.second(), b, 0, angle);
        } else {
          collector.add(a, turn.first(), b, turn.second(), angle);
        }
      }
      phases.add(Angle.of(form.phase(), gate, index), 1);
    }
    rotations = collector.kept.stream().filter(Objects::nonNull).map(Open::rotation).toList();
    phase = phases.total();
  }

  /** Rotations by angles that do not matter, and no Clifford. */
  public NormalForm(int width, List<Pauli> axes) {
    this.width = width;
    clifford = new Tableau(width);
    rotations = axes.stream().map(axis -> new Rotation(axis, Angle.ZERO, 0)).toList();
    phase = Angle.ZERO;
  }

  /** A rotation into which later ones may still merge. */
  private record Open(Pauli axis, Angle.Sum angle, int turnsBefore) {
    Rotation rotation() {
      return new Rotation(axis, angle.total(), turnsBefore);
    }
  }

  private final class Collector {
    /** Null where one was absorbed. */
    private final List<@Nullable Open> kept = new ArrayList<>();

    private final Map<List<Long>, Deque<Integer>> placesOf = new HashMap<>();

    void add(int a, int onA, int b, int onB, Angle angle) {
      if (absorbed(a, onA, b, onB, angle)) {
        return;
      }
      Pauli axis = clifford.before(a, onA, b, onB);
      Deque<Integer> places = placesOf.computeIfAbsent(axis.unsigned(), key -> new ArrayDeque<>(1));
      if (places.isEmpty() || !commutesWithAllAfter(places.getLast(), axis)) {
        places.addLast(kept.size());
        Angle.Sum sum = new Angle.Sum();
        sum.add(angle, 1);
        kept.add(new Open(axis, sum, turns.size()));
        return;
      }
      Open earlier = Objects.requireNonNull(kept.get(places.getLast()));
      int sign = axis.signAgainst(earlier.axis);
      Angle.Sum sum = earlier.angle;
      sum.add(angle, sign);
      if (!sum.isSymbolic() && absorbed(a, onA, b, onB, sum.total().times(sign))) {
        kept.set(places.removeLast(), null);
      }
    }

    private boolean commutesWithAllAfter(int place, Pauli axis) {
      for (int i = kept.size() - 1; i > place; i--) {
        Open between = kept.get(i);
        if (between != null && between.axis.anticommutes(axis)) {
          return false;
        }
      }
      return true;
    }

    private boolean absorbed(int a, int onA, int b, int onB, Angle angle) {
      double quarters = Math.rint(angle.constant() / (Math.PI / 2));
      if (!angle.terms().isEmpty()
          || Math.abs(angle.constant() - quarters * (Math.PI / 2)) > TOLERANCE
          || Math.abs(quarters) > 1e4) {
        return false;
      }
      QuarterTurn turn = new QuarterTurn(a, onA, b, onB, Math.floorMod((int) quarters, 8));
      turns.add(turn);
      clifford.append(turn);
      return true;
    }
  }

  public int width() {
    return width;
  }

  public List<Rotation> rotations() {
    return rotations;
  }

  /** The Clifford, exactly, from first to last. */
  public List<QuarterTurn> turns() {
    return turns;
  }

  public Tableau clifford() {
    return new Tableau(clifford.rows());
  }

  /** Whether the Clifford is more than a permutation and gates on one qubit. */
  public boolean entangles() {
    return Stream.of(clifford.rows()).anyMatch(row -> row.weight() > 1);
  }

  public Angle phase() {
    return phase;
  }
}
