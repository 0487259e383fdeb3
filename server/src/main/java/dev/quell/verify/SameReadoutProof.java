package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Proves a {@link Stage.SameReadout}.
 *
 * <p>Method: each wire keeps its order, and only measurements and barriers follow the one rewrite.
 * Its old and its new gates are Cliffords, and pull each measured Z back to the same Pauli. O(gates
 * · qubits / 64) time.
 */
final class SameReadoutProof {
  private SameReadoutProof() {}

  static void check(Circuit input, Stage.SameReadout stage, Runnable checkCancelled) {
    if (!input.observables().isEmpty() || !input.anywhere(Operation::isMeasurement)) {
      throw new WrongPlanException("more than the classical bits was to be kept");
    }
    History history = new History(input);
    BitSet rewritten = new BitSet();
    Frame old = Frame.of(input);
    Frame made = Frame.of(input);
    for (Plan.Step step : stage.steps()) {
      checkCancelled.run();
      boolean follows = IntStream.of(step.sites()).anyMatch(rewritten::get);
      if (step instanceof Plan.Rewrite rewrite && rewritten.isEmpty()) {
        IntStream.of(step.sites()).forEach(rewritten::set);
        for (int index : rewrite.operations()) {
          history.add(index);
          IntStream.of(input.operation(index).qubits()).forEach(rewritten::set);
          SameStateProof.absorb(old, BoundGate.of(input, index), 1);
        }
        rewrite.gates().forEach(gate -> SameStateProof.absorb(made, BoundGate.of(gate), 1));
        continue;
      }
      int index = StageRules.kept(step);
      history.add(index);
      Operation operation = input.operation(index);
      if (follows && !operation.isBarrier()) {
        if (operation.action() != Operation.Fence.MEASURE) {
          throw new WrongPlanException("operation " + index + " follows the last gates");
        }
        int qubit = step.sites()[0];
        if (!old.get(qubit)[1].equals(made.get(qubit)[1])) {
          throw new WrongPlanException("another Pauli is read on qubit " + qubit);
        }
      }
    }
    history.proveOrder(true, checkCancelled);
  }
}
