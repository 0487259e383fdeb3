package dev.quell.spares;

import dev.quell.circuit.Angle;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The gates on up to three qubits that many-controlled ones are made of. */
final class SmallGates {
  private final List<Plan.Gate> gates = new ArrayList<>();

  private SmallGates() {}

  /**
   * Margolus's Toffoli gate, which is right but for a sign and is its own inverse. It has two cz
   * with one control, and between them one with the other.
   */
  static List<Plan.Gate> toffoli(int twice, int once, int target) {
    SmallGates written = new SmallGates();
    written.add("ry", Angle.of(-Math.PI / 4), target).add("cz", null, twice, target);
    written.add("ry", Angle.of(Math.PI / 4), target).add("cz", null, once, target);
    written.add("ry", Angle.of(-Math.PI / 4), target).add("cz", null, twice, target);
    return written.add("ry", Angle.of(Math.PI / 4), target).gates;
  }

  static Plan.Gate flip(int qubit) {
    return new SmallGates().add("x", null, qubit).gates.get(0);
  }

  /** A phase where all the qubits are 1, as a rotation for each parity in Gray code order. */
  static List<Plan.Gate> phase(Angle angle, int... qubits) {
    SmallGates written = new SmallGates();
    if (qubits.length == 2 && angle.equals(Angle.of(Math.PI))) {
      return written.add("cz", null, qubits).gates;
    }
    Angle share = angle.times(Math.scalb(1.0, 1 - qubits.length));
    for (int top = qubits.length - 1; top >= 0; top--) {
      for (int step = 1; step <= 1 << top; step++) {
        written.add("rz", share.times(step % 2 == 1 ? 1 : -1), qubits[top]);
        if (top > 0) {
          int control = qubits[Math.min(top - 1, Integer.numberOfTrailingZeros(step))];
          written
              .add("h", null, qubits[top])
              .add("cz", null, control, qubits[top])
              .add("h", null, qubits[top]);
        }
      }
    }
    return written.gates;
  }

  private SmallGates add(String name, @Nullable Angle angle, int... qubits) {
    gates.add(new Plan.Gate(Objects.requireNonNull(StandardGate.BY_NAME.get(name)), angle, qubits));
    return this;
  }
}
