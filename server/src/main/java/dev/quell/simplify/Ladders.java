package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.GateRotations;
import dev.quell.pauli.Pauli;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Collects gates, and writes Pauli rotations as ladders of cx. */
final class Ladders {
  private final int width;
  private List<Plan.Gate> gates = new ArrayList<>();

  Ladders(int width) {
    this.width = width;
  }

  /** 1 if a Pauli is the plain product of its axes, and -1 if it is the negative of that. */
  static int sign(Pauli pauli, int width) {
    Pauli plain = Pauli.on(width, 0, 0);
    for (int q = pauli.nextQubit(0); q >= 0; q = pauli.nextQubit(q + 1)) {
      plain = plain.times(Pauli.on(width, q, pauli.axisOn(q)), 0);
    }
    return pauli.signAgainst(plain);
  }

  /** The gates since the last call. */
  List<Plan.Gate> take() {
    List<Plan.Gate> taken = gates;
    gates = new ArrayList<>();
    return taken;
  }

  void add(String name, int... qubits) {
    gates.add(Steps.gate(name, qubits));
  }

  void turnToZ(int qubit, int axis) {
    if (axis != GateRotations.Z) {
      add(axis == GateRotations.X ? "h" : "sx", qubit);
    }
  }

  void turnFromZ(int qubit, int axis) {
    if (axis != GateRotations.Z) {
      add(axis == GateRotations.X ? "h" : "sxdg", qubit);
    }
  }

  void rotate(Pauli axis, Angle angle) {
    int[] qubits =
        IntStream.iterate(axis.nextQubit(0), q -> q >= 0, q -> axis.nextQubit(q + 1)).toArray();
    int last = qubits.length - 1;
    Angle signed = angle.times(sign(axis, width));
    if (last == 0) {
      gates.add(Steps.rotation(axis.axisOn(qubits[0]), signed, qubits[0]));
      return;
    }
    // From the highest qubit down, as Qiskit does, so that sorted terms share their first rungs.
    IntStream.of(qubits).forEach(q -> turnToZ(q, axis.axisOn(q)));
    for (int i = last; i > 0; i--) {
      add("cx", qubits[i], qubits[i - 1]);
    }
    gates.add(Steps.rotation(GateRotations.Z, signed, qubits[0]));
    for (int i = 1; i <= last; i++) {
      add("cx", qubits[i], qubits[i - 1]);
    }
    IntStream.of(qubits).forEach(q -> turnFromZ(q, axis.axisOn(q)));
  }
}
