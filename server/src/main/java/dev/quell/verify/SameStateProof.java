package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Proves a {@link Stage.SameState}.
 *
 * <p>Method: each wire keeps its order, and a rewrite finds all its qubits still in |0>. Its old
 * gates and then the inverse of its new ones are Cliffords, and pull each Z back to a product of Zs
 * with a positive sign. So they lead back to zero. O(gates · qubits / 64) time.
 */
final class SameStateProof {
  private SameStateProof() {}

  static void check(Circuit input, Stage.SameState stage, Runnable checkCancelled) {
    History history = new History(input);
    BitSet begun = new BitSet();
    for (Plan.Step step : stage.steps()) {
      if (step instanceof Plan.Rewrite rewrite) {
        if (IntStream.of(step.sites()).anyMatch(begun::get)) {
          throw new WrongPlanException("a state is made on a qubit that has left zero");
        }
        requireSameState(input, rewrite, checkCancelled);
        IntStream.of(rewrite.operations()).forEach(history::add);
        IntStream.of(step.sites()).forEach(begun::set);
      } else {
        int index = StageRules.kept(step);
        Operation operation = input.operation(index);
        history.add(index);
        if (!operation.isBarrier() && operation.action() != Operation.Fence.RESET) {
          IntStream.of(step.sites()).forEach(begun::set);
        }
      }
    }
    history.proveOrder(true, checkCancelled);
  }

  private static void requireSameState(
      Circuit input, Plan.Rewrite rewrite, Runnable checkCancelled) {
    Frame frame = new Frame();
    IntStream.of(rewrite.sites()).forEach(qubit -> frame.put(qubit, Row.alone(qubit)));
    for (int index : rewrite.operations()) {
      checkCancelled.run();
      absorb(frame, BoundGate.of(input, index), 1);
    }
    for (int i = rewrite.gates().size() - 1; i >= 0; i--) {
      checkCancelled.run();
      absorb(frame, BoundGate.of(rewrite.gates().get(i)), -1);
    }
    for (int qubit : rewrite.sites()) {
      Row z = frame.get(qubit)[1];
      if (!z.x().isEmpty() || z.power() != 0) {
        throw new WrongPlanException("a rewrite makes another state on qubit " + qubit);
      }
    }
  }

  /** A Clifford gate, or with a direction of -1 its inverse. */
  static void absorb(Frame frame, BoundGate gate, int direction) {
    if (!IntStream.of(gate.sites()).allMatch(frame::has)) {
      throw new WrongPlanException("a gate is on another qubit");
    }
    List<GateTable.Rotation> rotations = gate.rotations();
    for (int i = 0; i < rotations.size(); i++) {
      GateTable.Rotation each = rotations.get(direction > 0 ? i : rotations.size() - 1 - i);
      if (frame.absorb(
              gate.sites(), new GateTable.Rotation(each.paulis(), direction * each.angle()))
          != null) {
        throw new WrongPlanException("a gate is no Clifford");
      }
    }
  }
}
