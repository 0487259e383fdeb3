package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The products of some rows, of which no two have the same highest bit. Signs mean something only
 * if the rows commute. Immutable.
 */
final class Span {
  private final NavigableMap<Integer, Row> rows;

  private Span(NavigableMap<Integer, Row> rows) {
    this.rows = rows;
  }

  /** The stabilisers of the zero state. */
  static Span ofEachZ(Circuit circuit) {
    return onEachQubit(circuit, 1);
  }

  static Span ofEveryPauli(Circuit circuit) {
    return onEachQubit(circuit, 0, 1);
  }

  private static Span onEachQubit(Circuit circuit, int... which) {
    NavigableMap<Integer, Row> rows = new TreeMap<>();
    for (int qubit = 0; qubit < circuit.qubitCount(); qubit++) {
      for (int each : which) {
        rows.put(2 * qubit + each, Row.alone(qubit)[each]);
      }
    }
    return new Span(rows);
  }

  /** 1 if the row is such a product, -1 if its negative is, and else 0. */
  int sign(Row row) {
    Row rest = divided(row);
    return top(rest) >= 0 || rest.power() % 2 == 1 ? 0 : 1 - rest.power();
  }

  boolean holdsButForPhase(Row row) {
    return top(divided(row)) < 0;
  }

  Span and(Row row) {
    Row rest = divided(row);
    NavigableMap<Integer, Row> more = new TreeMap<>(rows);
    if (top(rest) >= 0) {
      more.put(top(rest), rest);
    }
    return new Span(more);
  }

  /** The products that commute with all of some rows. */
  Span commutingWith(Row... others) {
    Span span = this;
    for (Row other : others) {
      List<Row> clashing =
          span.rows.values().stream().filter(row -> !row.commutesWith(other)).toList();
      if (!clashing.isEmpty()) {
        NavigableMap<Integer, Row> fewer = new TreeMap<>(span.rows);
        Row lowest = clashing.get(0);
        clashing.forEach(row -> fewer.put(top(row), row.times(lowest, 0)));
        fewer.remove(top(lowest));
        span = new Span(fewer);
      }
    }
    return span;
  }

  /**
   * The products that an operation without rotations leaves alone. A barrier or a delay changes no
   * state, and of anything but a measurement nothing is assumed.
   */
  Span untouchedBy(Operation operation, Frame frame) {
    if (operation.isBarrier() || operation.action() instanceof Operation.Delay) {
      return this;
    }
    Span span = this;
    for (int qubit : operation.qubits()) {
      Row[] own = frame.get(qubit);
      span =
          operation.action() == Operation.Fence.MEASURE
              ? span.commutingWith(own[1])
              : span.commutingWith(own);
    }
    return span;
  }

  private Row divided(Row row) {
    Row rest = row;
    while (rows.containsKey(top(rest))) {
      rest = rest.times(Objects.requireNonNull(rows.get(top(rest))), 0);
    }
    return rest;
  }

  /** Qubit q has bit 2q for X and 2q + 1 for Z. Negative for a multiple of the identity. */
  private static int top(Row row) {
    return Math.max(2 * row.x().length() - 2, 2 * row.z().length() - 1);
  }
}
