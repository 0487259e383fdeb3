package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Proves a {@link Stage.SmallAngles}: each rewrite only leaves out bound rotations of its gate, the
 * stated figures are right, and the estimate is within the budget. Linear time.
 */
final class SmallAnglesProof {
  private static final double TOLERANCE = 1e-10;

  /** The real or the imaginary part of a basis state's amplitude. */
  private record Leak(BitSet state, boolean imaginary) {}

  private final Map<Leak, Double> leaks = new HashMap<>();
  private final Circuit input;
  private final Frame frame;
  private final Map<List<BitSet>, Double> sizeAbout = new HashMap<>();

  private SmallAnglesProof(Circuit input) {
    this.input = input;
    frame = Frame.of(input);
  }

  static void check(
      Promise promise, Circuit input, Stage.SmallAngles stage, Runnable checkCancelled) {
    StageRules.requireOneStepEach(stage);
    SmallAnglesProof proof = new SmallAnglesProof(input);
    for (int index = 0; index < stage.steps().size(); index++) {
      checkCancelled.run();
      if (stage.steps().get(index) instanceof Plan.Rewrite rewrite) {
        proof.compare(index, rewrite.gates());
      } else {
        proof.pass(index);
      }
    }
    double estimate = 0;
    double halves = 0;
    for (double size : proof.sizeAbout.values()) {
      estimate += size < Math.PI ? Math.sin(size / 2) * Math.sin(size / 2) : 1;
      halves += size / 2;
    }
    if (promise.onlyResults()) {
      double leaked = proof.leaks.values().stream().mapToDouble(part -> part * part).sum();
      estimate = Math.max(estimate, leaked);
    }
    if (!(estimate <= promise.infidelityBudget())) {
      throw new WrongPlanException("an infidelity of " + estimate + " is beyond the budget");
    }
    if (!(Math.abs(estimate - stage.infidelity()) < TOLERANCE
        && Math.abs(Math.min(1, halves * halves) - stage.bound()) < TOLERANCE)) {
      throw new WrongPlanException("the infidelity or its bound is misstated");
    }
  }

  private void pass(int index) {
    List<GateTable.Rotation> rotations = BoundGate.rotationsOf(input, index);
    if (rotations != null) {
      rotations.forEach(rotation -> frame.absorb(input.operation(index).qubits(), rotation));
    }
  }

  private void compare(int index, List<Plan.Gate> written) {
    BoundGate old = BoundGate.of(input, index);
    List<GateTable.Rotation> rotations = old.rotations();
    // With NaN left for its symbols, a gate shows which of its angles depend on them.
    List<GateTable.Rotation> unbound =
        new BoundGate((Operation.Gate) input.operation(index).action(), old.sites()).rotations();
    int matched = 0;
    for (int i = 0; i < rotations.size(); i++) {
      GateTable.Rotation rotation = rotations.get(i);
      Row axis = frame.axis(old.sites(), rotation.paulis());
      if (matched < written.size() && isSame(BoundGate.of(written.get(matched)), axis, rotation)) {
        matched++;
        frame.absorb(old.sites(), rotation);
      } else if (Double.isNaN(unbound.get(i).angle())) {
        throw new WrongPlanException("operation " + index + " loses a symbolic rotation");
      } else if (!Frame.isWholeTurns(rotation.angle())) {
        sizeAbout.merge(axis.unsigned(), Math.abs(rotation.angle()), Double::sum);
        if (!axis.x().isEmpty()) {
          double half = (1 - (axis.power() & 2)) * rotation.angle() / 2;
          leaks.merge(new Leak(axis.x(), axis.power() % 2 == 1), half, Double::sum);
        }
      }
    }
    if (matched < written.size()) {
      throw new WrongPlanException("operation " + index + " gains a rotation");
    }
  }

  private boolean isSame(BoundGate gate, Row axis, GateTable.Rotation rotation) {
    List<GateTable.Rotation> own = gate.rotations();
    return own.size() == 1
        && frame.axis(gate.sites(), own.get(0).paulis()).equals(axis)
        && Math.abs(own.get(0).angle() - rotation.angle()) < TOLERANCE;
  }
}
