package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Observable;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Drops the gates that nothing which is read can notice: those outside the light cone of the
 * measurements and observables, and diagonal ones before a measurement.
 *
 * <p>Method: walk backwards with the group of the Paulis that commute with all that is read, and
 * with every later rotation that stays. A gate goes if all its rotations are about those. Each
 * rotation takes at most one product of Paulis for each qubit.
 */
final class LightCone {
  static final String NAME = "light_cone";

  private final Circuit circuit;

  /** The inverse of the Clifford gates so far. Signs do not matter here. */
  private final Tableau frame;

  private PauliGroup unseen;

  private LightCone(Circuit circuit) {
    this.circuit = circuit;
    frame = new Tableau(circuit.qubitCount());
    unseen = PauliGroup.onEachQubit(circuit, GateRotations.X, GateRotations.Z);
  }

  /** Null if every gate matters, as it does when the whole state is the result. */
  static @Nullable Stage stageFor(Circuit circuit, Runnable checkCancelled) {
    if (circuit.observables().isEmpty() && !circuit.anywhere(Operation::isMeasurement)) {
      return null;
    }
    LightCone cone = new LightCone(circuit);
    for (Observable observable : circuit.observables()) {
      checkCancelled.run();
      observable.terms().forEach(cone::read);
    }
    boolean resets = circuit.anywhere(operation -> operation.action() == Operation.Fence.RESET);
    BitSet dropped = new BitSet();
    for (int index = circuit.operations().size() - 1;
        index >= 0 && (resets || !cone.unseen.isTrivial());
        index--) {
      checkCancelled.run();
      dropped.set(index, cone.drops(index));
    }
    List<Plan.Step> steps = Steps.dropping(circuit, dropped);
    return steps == null ? null : new Stage.LightCone(steps);
  }

  private void read(Observable.Term term) {
    Pauli product = Pauli.on(circuit.qubitCount(), 0, 0);
    for (int i = 0; i < term.qubits().length; i++) {
      int axis = "IXZY".indexOf(term.paulis().charAt(i));
      product = product.times(frame.before(term.qubits()[i], axis), 0);
    }
    unseen = unseen.commutingWith(product);
  }

  private boolean drops(int index) {
    List<Twist> twists = Twist.of(circuit, index);
    if (twists == null) {
      passOther(circuit.operation(index));
      return false;
    }
    if (twists.stream().allMatch(t -> t.isIdentity() || unseen.sign(t.axisBefore(frame)) != 0)) {
      return true;
    }
    for (int i = twists.size() - 1; i >= 0; i--) {
      if (!twists.get(i).joins(frame)) {
        unseen = unseen.commutingWith(twists.get(i).axisBefore(frame));
      }
    }
    return false;
  }

  private void passOther(Operation operation) {
    if (operation.isBarrier() || operation.action() instanceof Operation.Delay) {
      return;
    }
    for (int qubit : operation.qubits()) {
      Pauli z = frame.before(qubit, GateRotations.Z);
      boolean measures = operation.action() == Operation.Fence.MEASURE;
      unseen = measures ? unseen.commutingWith(z) : unseen.sparing(qubit, frame);
      if (operation.action() == Operation.Fence.RESET) {
        unseen = unseen.with(z).with(frame.before(qubit, GateRotations.X));
      }
    }
  }
}
