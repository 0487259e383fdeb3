package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Observable;
import dev.quell.circuit.Operation;
import dev.quell.plan.Stage;
import java.util.BitSet;
import java.util.List;

/**
 * Proves a {@link Stage.LightCone}.
 *
 * <p>Method: pull what is read back through the new circuit. It stays within the algebra of the
 * observables' terms, the measurements and the rotations on the way. So a gate changes nothing if
 * each of its rotations commutes with all of those. O(operations · qubits) products of rows.
 */
final class LightConeProof {
  private LightConeProof() {}

  static void check(Circuit input, Stage.LightCone stage, Runnable checkCancelled) {
    BitSet dropped = StageRules.onlyDropped(stage);
    if (input.observables().isEmpty() && !input.anywhere(Operation::isMeasurement)) {
      throw new WrongPlanException("nothing is read, so the whole state must be kept");
    }
    // Without signs, a Clifford rotation is its own inverse, so the frame can grow backwards.
    Frame frame = Frame.of(input);
    Span commuting = Span.ofEveryPauli(input);
    for (Observable observable : input.observables()) {
      checkCancelled.run();
      for (Observable.Term term : observable.terms()) {
        commuting = commuting.commutingWith(frame.axis(term.qubits(), term.paulis()));
      }
    }
    int first = dropped.isEmpty() ? Integer.MAX_VALUE : dropped.nextSetBit(0);
    for (int index = input.operations().size() - 1; index >= first; index--) {
      checkCancelled.run();
      if (dropped.get(index)) {
        requireUnseen(BoundGate.of(input, index), index, frame, commuting);
      } else {
        commuting = before(input, index, frame, commuting);
      }
    }
  }

  private static void requireUnseen(BoundGate gate, int index, Frame frame, Span commuting) {
    for (GateTable.Rotation rotation : gate.rotations()) {
      if (!Frame.isWholeTurns(rotation.angle())
          && !commuting.holdsButForPhase(frame.axis(gate.sites(), rotation.paulis()))) {
        throw new WrongPlanException("operation " + index + " may change what is read");
      }
    }
  }

  private static Span before(Circuit input, int index, Frame frame, Span after) {
    Operation operation = input.operation(index);
    List<GateTable.Rotation> rotations = BoundGate.rotationsOf(input, index);
    if (rotations == null) {
      Span span = after.untouchedBy(operation, frame);
      if (operation.action() != Operation.Fence.RESET) {
        return span;
      }
      Row[] forgotten = frame.get(operation.qubits()[0]);
      return span.and(forgotten[0]).and(forgotten[1]);
    }
    Span span = after;
    for (int i = rotations.size() - 1; i >= 0; i--) {
      Row axis = frame.absorb(operation.qubits(), rotations.get(i));
      span = axis == null ? span : span.commutingWith(axis);
    }
    return span;
  }
}
