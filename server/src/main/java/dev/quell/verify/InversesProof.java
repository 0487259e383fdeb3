package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.plan.Stage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Proves a {@link Stage.Inverses} by the gates' matrices, phase included. Linear time. */
final class InversesProof {
  private static final double TOLERANCE = 1e-12;

  private InversesProof() {}

  static void check(Circuit input, Stage.Inverses stage, Runnable checkCancelled) {
    BitSet dropped = StageRules.onlyDropped(stage);
    // For each qubit, the dropped gates that still wait for their inverses, the latest first.
    Map<Integer, Deque<BoundGate>> open = new HashMap<>();
    for (int index = 0; index < input.operations().size(); index++) {
      checkCancelled.run();
      List<Deque<BoundGate>> own = new ArrayList<>(2);
      for (int qubit : input.operation(index).qubits()) {
        own.add(open.computeIfAbsent(qubit, q -> new ArrayDeque<>()));
      }
      if (!dropped.get(index)) {
        own.forEach(InversesProof::requireCancelled);
        continue;
      }
      BoundGate gate = BoundGate.of(input, index);
      BoundGate last = own.get(0).peek();
      if (last != null && last.equals(own.get(own.size() - 1).peek()) && undoes(gate, last)) {
        own.forEach(Deque::pop);
      } else {
        own.forEach(stack -> stack.push(gate));
      }
    }
    open.values().forEach(InversesProof::requireCancelled);
  }

  private static boolean undoes(BoundGate gate, BoundGate earlier) {
    return Arrays.equals(gate.sites(), earlier.sites())
        && gate.matrix().distance(earlier.matrix().adjoint()) < TOLERANCE;
  }

  private static void requireCancelled(Deque<BoundGate> open) {
    if (!open.isEmpty()) {
      throw new WrongPlanException(
          "a dropped gate on " + Arrays.toString(open.getFirst().sites()) + " meets no inverse");
    }
  }
}
