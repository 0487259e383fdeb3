package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Cancels each gate that directly follows its inverse, such as the two halves of a ladder of cx
 * whose rotation has gone. One stack for each qubit; linear time.
 */
final class Inverses {
  private static final Set<String> OWN_INVERSE =
      Set.of("x", "y", "z", "h", "cx", "cy", "cz", "swap");
  private static final Set<String> ROTATIONS = Set.of("rx", "ry", "rz", "p");

  private Inverses() {}

  /** Null if nothing cancels. */
  static @Nullable Stage stageFor(Circuit circuit) {
    List<Deque<Integer>> stacks = new ArrayList<>();
    while (stacks.size() < circuit.qubitCount()) {
      stacks.add(new ArrayDeque<>());
    }
    BitSet dropped = new BitSet();
    for (int index = 0; index < circuit.operations().size(); index++) {
      int[] qubits = circuit.operation(index).qubits();
      Integer last = qubits.length == 0 ? null : stacks.get(qubits[0]).peek();
      if (last != null
          && last.equals(stacks.get(qubits[qubits.length - 1]).peek())
          && undoes(circuit.operation(index), circuit.operation(last))) {
        dropped.set(last);
        dropped.set(index);
      }
      for (int qubit : qubits) {
        if (dropped.get(index)) {
          stacks.get(qubit).pop();
        } else {
          stacks.get(qubit).push(index);
        }
      }
    }
    List<Plan.Step> steps = Steps.dropping(circuit, dropped);
    return steps == null ? null : new Stage.Inverses(steps);
  }

  private static boolean undoes(Operation later, Operation earlier) {
    if (!(later.action() instanceof Operation.Named one
        && earlier.action() instanceof Operation.Named other
        && Arrays.equals(later.qubits(), earlier.qubits()))) {
      return false;
    }
    String name = one.gate().name();
    String otherName = other.gate().name();
    if (name.equals(otherName)) {
      return OWN_INVERSE.contains(name)
          || (ROTATIONS.contains(name) && one.angles()[0] == -other.angles()[0]);
    }
    return isDagger(name, otherName) || isDagger(otherName, name);
  }

  private static boolean isDagger(String name, String of) {
    return name.length() == of.length() + 2 && name.startsWith(of) && name.endsWith("dg");
  }
}
