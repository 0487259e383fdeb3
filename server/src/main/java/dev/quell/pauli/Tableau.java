package dev.quell.pauli;

import dev.quell.circuit.GateRotations;
import java.util.Arrays;

/**
 * A Clifford operator C, as what each qubit's X and Z after it are before it: C† P C.
 *
 * <p>It grows only by quarter turns, of which every Clifford gate consists. One takes time in
 * proportion to the words of a Pauli.
 */
public final class Tableau {
  /**
   * The Clifford exp(-i quarters π P / 4), for P with an axis on {@code a}, and on {@code b} or
   * none.
   */
  public record QuarterTurn(int a, int onA, int b, int onB, int quarters) {}

  /** Row 2q is for X on qubit q, and row 2q + 1 for Z. */
  private final Pauli[] rows;

  /** The identity. */
  public Tableau(int width) {
    rows = new Pauli[2 * width];
    Arrays.setAll(rows, row -> Pauli.on(width, row / 2, 1 + row % 2));
  }

  public Tableau(Pauli[] rows) {
    this.rows = rows.clone();
  }

  public Pauli[] rows() {
    return rows.clone();
  }

  public Pauli row(int row) {
    return rows[row];
  }

  public Pauli before(int qubit, int axis) {
    return axis == GateRotations.Y
        ? rows[2 * qubit].times(rows[2 * qubit + 1], 1)
        : rows[2 * qubit + axis - 1];
  }

  public Pauli before(int a, int onA, int b, int onB) {
    return onB == 0 ? before(a, onA) : before(a, onA).times(before(b, onB), 0);
  }

  public void append(QuarterTurn turn) {
    int quarters = turn.quarters & 3;
    if (quarters != 0) {
      Pauli axis = before(turn.a, turn.onA, turn.b, turn.onB);
      turnRows(turn.a, turn.onA, axis, quarters);
      turnRows(turn.b, turn.onB, axis, quarters);
    }
  }

  /** A generator G that anticommutes with P becomes G exp(-i quarters π P / 2). */
  private void turnRows(int qubit, int onIt, Pauli axis, int quarters) {
    for (int own = 1; own <= 2 && onIt != 0; own++) {
      int row = 2 * qubit + own - 1;
      if (own != onIt) {
        rows[row] = quarters == 2 ? rows[row].negated() : rows[row].times(axis, -quarters);
      }
    }
  }
}
