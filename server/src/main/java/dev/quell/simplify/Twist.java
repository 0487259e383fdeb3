package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of a gate's rotations, about an axis on qubit {@code a} and one on {@code b} or none. */
record Twist(int a, int onA, int b, int onB, Angle angle) {
  /** Far above rounding error, and far below what a simulation or a device could show. */
  private static final double TOLERANCE = 1e-11;

  /** Null if the operation is no gate, or has no {@link GateRotations}. */
  static @Nullable List<Twist> of(Circuit circuit, int index) {
    Operation operation = circuit.operation(index);
    if (!(operation.action() instanceof Operation.Gate gate)) {
      return null;
    }
    GateRotations form = GateRotations.of(gate);
    if (form == null) {
      return null;
    }
    int a = operation.qubits()[0];
    int b = operation.qubits()[operation.qubits().length - 1];
    List<Twist> twists = new ArrayList<>(form.turns().size());
    for (GateRotations.Turn turn : form.turns()) {
      Angle angle = Angle.of(turn.angle(), gate, index);
      twists.add(
          turn.first() == 0
              ? new Twist(b, turn.second(), b, 0, angle)
              : new Twist(a, turn.first(), b, turn.second(), angle));
    }
    return twists;
  }

  /** Its axis, pulled back through a Clifford. */
  Pauli axisBefore(Tableau frame) {
    return frame.before(a, onA, b, onB);
  }

  Twist by(Angle other) {
    return new Twist(a, onA, b, onB, other);
  }

  boolean isClifford() {
    double quarters = Math.rint(angle.constant() / (Math.PI / 2));
    return angle.terms().isEmpty()
        && Math.abs(angle.constant() - quarters * (Math.PI / 2)) <= TOLERANCE
        && Math.abs(quarters) <= 1e4;
  }

  /** Up to a phase. */
  boolean isIdentity() {
    return isClifford() && quarters() == 0;
  }

  /** Appends it to the frame if it is a Clifford, and says whether it is. */
  boolean joins(Tableau frame) {
    if (!isClifford()) {
      return false;
    }
    frame.append(new Tableau.QuarterTurn(a, onA, b, onB, quarters()));
    return true;
  }

  private int quarters() {
    return Math.floorMod(Math.round(angle.constant() / (Math.PI / 2)), 4);
  }
}
