package dev.quell.verify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A gate on its sites, with the values of {@link Symbols} for its unbound angles. */
record BoundGate(Operation.Gate gate, int[] sites) {
  /** Refuses an operation that is no gate. */
  static BoundGate of(Circuit circuit, int index) {
    Operation operation = circuit.operation(index);
    if (operation.action() instanceof Operation.Named named) {
      double[] angles = named.angles().clone();
      Arrays.setAll(angles, i -> Double.isNaN(angles[i]) ? Symbols.value(index, i) : angles[i]);
      return new BoundGate(new Operation.Named(named.gate(), angles), operation.qubits());
    }
    if (operation.action() instanceof Operation.Gate gate) {
      return new BoundGate(gate, operation.qubits());
    }
    throw new WrongPlanException("operation " + index + " is no gate, and cannot be rewritten");
  }

  static BoundGate of(Plan.Gate written) {
    Angle angle = written.angle();
    double[] angles = angle == null ? new double[0] : new double[] {Symbols.value(angle)};
    return new BoundGate(new Operation.Named(written.gate(), angles), written.sites());
  }

  /** Null if the operation is no gate, or {@link GateTable} has no account of it. */
  static @Nullable List<GateTable.Rotation> rotationsOf(Circuit circuit, int index) {
    return circuit.operation(index).action() instanceof Operation.Gate
        ? GateTable.rotations(of(circuit, index).gate)
        : null;
  }

  /** Refuses a gate that {@link GateTable} has no account of. */
  List<GateTable.Rotation> rotations() {
    List<GateTable.Rotation> rotations = GateTable.rotations(gate);
    if (rotations == null) {
      throw new WrongPlanException(
          "a rewrite cannot have such a gate on " + Arrays.toString(sites));
    }
    return rotations;
  }

  Matrix matrix() {
    return gate.matrix(new SplittableRandom(0));
  }
}
