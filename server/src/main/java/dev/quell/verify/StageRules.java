package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Checks what holds for the steps of every kind of stage: see {@link Stage#steps}. Linear time. */
final class StageRules {
  private StageRules() {}

  static void check(Circuit input, Stage stage, Translation translation, Runnable checkCancelled) {
    Checklist operations = new Checklist(input);
    for (Plan.Step step : stage.steps()) {
      checkCancelled.run();
      int[] qubits = step.sites();
      for (int qubit : qubits) {
        if (qubit < 0 || qubit >= input.qubitCount()) {
          throw new WrongPlanException("there is no qubit " + qubit);
        }
      }
      if (step instanceof Plan.Apply apply) {
        if (!Arrays.equals(operations.take(apply.operation()).qubits(), qubits)) {
          throw new WrongPlanException(
              "operation " + apply.operation() + " runs on the wrong qubits");
        }
      } else if (step instanceof Plan.BasisChange) {
        if (!translation.resynthesis() || qubits.length != 1) {
          throw new WrongPlanException("no basis change is allowed on " + Arrays.toString(qubits));
        }
      } else if (step instanceof Plan.Rewrite rewrite) {
        IntStream.of(rewrite.operations()).forEach(operations::take);
        checkRewrite(rewrite);
      } else {
        throw new WrongPlanException("a stage cannot hold " + step.getClass().getSimpleName());
      }
    }
    operations.requireAll();
  }

  /** The operation that a step keeps, where a stage may add no basis change. */
  static int kept(Plan.Step step) {
    if (step instanceof Plan.Apply apply) {
      return apply.operation();
    }
    throw new WrongPlanException("this stage cannot hold " + step.getClass().getSimpleName());
  }

  /** For a stage whose step i must be for operation i. */
  static void requireOneStepEach(Stage stage) {
    int index = 0;
    for (Plan.Step step : stage.steps()) {
      boolean fits =
          step instanceof Plan.Rewrite rewrite
              ? Arrays.equals(rewrite.operations(), new int[] {index})
              : kept(step) == index;
      if (!fits) {
        throw new WrongPlanException("step " + index + " is not for the operation of that number");
      }
      index++;
    }
  }

  /** The operations that such a stage drops, if it may write no gate. */
  static BitSet onlyDropped(Stage stage) {
    requireOneStepEach(stage);
    BitSet dropped = new BitSet();
    for (Plan.Step step : stage.steps()) {
      if (step instanceof Plan.Rewrite rewrite) {
        if (!rewrite.gates().isEmpty()) {
          throw new WrongPlanException("this stage can only drop gates");
        }
        dropped.set(rewrite.operations()[0]);
      }
    }
    return dropped;
  }

  private static void checkRewrite(Plan.Rewrite rewrite) {
    BitSet own = new BitSet();
    IntStream.of(rewrite.sites()).forEach(own::set);
    if (own.cardinality() != rewrite.sites().length
        || !Arrays.equals(rewrite.sites(), rewrite.exits())) {
      throw new WrongPlanException("a stage must leave each qubit in its place");
    }
    for (Plan.Gate gate : rewrite.gates()) {
      int[] qubits = gate.sites();
      if (qubits.length != gate.gate().qubits()
          || IntStream.of(qubits).filter(q -> q >= 0 && own.get(q)).distinct().count()
              != qubits.length
          || gate.gate().parameters() != (gate.angle() == null ? 0 : 1)) {
        throw new WrongPlanException(
            "a rewrite cannot have such a gate on " + Arrays.toString(qubits));
      }
    }
  }
}
