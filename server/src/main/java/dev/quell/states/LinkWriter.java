package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Y;

import dev.quell.circuit.Angle;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes links as cz gates, and changes a qubit's basis only when it needs another. */
final class LinkWriter {
  private final List<Plan.Gate> gates = new ArrayList<>();
  private final int[] qubits;
  private final int[] onZ;

  /** Links number the qubits by their place here. {@code onZ} has the axis that is each one's Z. */
  LinkWriter(int[] qubits, int[] onZ) {
    this.qubits = qubits;
    this.onZ = onZ.clone();
  }

  List<Plan.Gate> gates() {
    return gates;
  }

  void write(Link link) {
    turnOntoZ(link.a(), link.onA());
    turnOntoZ(link.b(), link.onB());
    add("cz", null, link.a(), link.b());
  }

  void flip(int number) {
    add("x", null, number);
  }

  void turnOntoZ(int number, int axis) {
    if (axis != onZ[number]) {
      turn(number, onZ[number], -1);
      turn(number, axis, 1);
      onZ[number] = axis;
    }
  }

  private void turn(int number, int axis, int direction) {
    if (axis == X) {
      add("h", null, number);
    } else if (axis == Y) {
      add("rx", Angle.of(direction * Math.PI / 2), number);
    }
  }

  private void add(String name, @Nullable Angle angle, int... numbers) {
    StandardGate gate = Objects.requireNonNull(StandardGate.BY_NAME.get(name));
    gates.add(new Plan.Gate(gate, angle, IntStream.of(numbers).map(i -> qubits[i]).toArray()));
  }
}
