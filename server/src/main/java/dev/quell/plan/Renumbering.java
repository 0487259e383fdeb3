package dev.quell.plan;

import dev.quell.circuit.Angle;
import dev.quell.plan.Plan.Step;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns the steps for some of a circuit's operations into steps for the circuit.
 *
 * @param origins the circuit's index of each of those
 */
public record Renumbering(int[] origins) {
  /** Bodies have their own numbers, and stay as they are. */
  public Step of(Step step) {
    if (step instanceof Plan.Apply apply) {
      return new Plan.Apply(origins[apply.operation()], step.sites());
    }
    if (step instanceof Plan.FusedSwap fused) {
      return new Plan.FusedSwap(origins[fused.operation()], fused.fusion(), step.sites());
    }
    if (step instanceof Plan.Flow flow) {
      return new Plan.Flow(origins[flow.operation()], flow.bodies(), step.sites());
    }
    if (step instanceof Plan.Rewrite rewrite) {
      int[] operations = IntStream.of(rewrite.operations()).map(i -> origins[i]).toArray();
      List<Plan.Gate> gates = rewrite.gates().stream().map(this::of).toList();
      return new Plan.Rewrite(
          operations, rewrite.exits(), gates, of(rewrite.phase()), step.sites());
    }
    return step;
  }

  private Plan.Gate of(Plan.Gate gate) {
    Angle angle = gate.angle();
    return angle == null ? gate : new Plan.Gate(gate.gate(), of(angle), gate.sites());
  }

  private Angle of(Angle angle) {
    return new Angle(
        angle.constant(),
        angle.terms().stream()
            .map(term -> new Angle.Term(origins[term.operation()], term.parameter(), term.factor()))
            .toList());
  }
}
