package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes the steps of stages, and the gates in them. */
final class Steps {
  private static final String[] ROTATIONS = {"", "rx", "rz", "ry"};

  private Steps() {}

  /** One step for each operation, which keeps it. The list may be changed. */
  static List<Plan.Step> keepingAll(Circuit circuit) {
    List<Plan.Step> steps = new ArrayList<>(circuit.operations().size());
    for (Operation operation : circuit.operations()) {
      steps.add(new Plan.Apply(steps.size(), operation.qubits()));
    }
    return steps;
  }

  /** Null if there is nothing to drop. */
  static @Nullable List<Plan.Step> dropping(Circuit circuit, BitSet dropped) {
    if (dropped.isEmpty()) {
      return null;
    }
    List<Plan.Step> steps = keepingAll(circuit);
    dropped.stream()
        .forEach(i -> steps.set(i, replacing(new int[] {i}, List.of(), steps.get(i).sites())));
    return steps;
  }

  static Plan.Rewrite replacing(int[] operations, List<Plan.Gate> gates, int[] qubits) {
    return new Plan.Rewrite(operations, qubits, gates, Angle.ZERO, qubits);
  }

  static Plan.Gate gate(String name, int... qubits) {
    return new Plan.Gate(Objects.requireNonNull(StandardGate.BY_NAME.get(name)), null, qubits);
  }

  static Plan.Gate rotation(int axis, Angle angle, int qubit) {
    return new Plan.Gate(
        Objects.requireNonNull(StandardGate.BY_NAME.get(ROTATIONS[axis])), angle, qubit);
  }
}
