package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Proves a {@link Stage.SameOperator}: each rewrite by itself, and then the order of all. */
final class SameOperatorProof {
  private SameOperatorProof() {}

  static void check(
      Requirements required, Circuit input, Stage.SameOperator stage, Runnable checkCancelled) {
    History history = new History(input);
    for (Plan.Step step : stage.steps()) {
      if (step instanceof Plan.Rewrite rewrite) {
        Map<Integer, Integer> inPlace = new HashMap<>();
        IntStream.of(step.sites()).forEach(qubit -> inPlace.put(qubit, qubit));
        RewriteProof.check(input, rewrite, inPlace, checkCancelled);
        IntStream.of(rewrite.operations()).forEach(history::add);
      } else if (step instanceof Plan.BasisChange change) {
        history.add(change, step.sites()[0]);
      } else {
        history.add(((Plan.Apply) step).operation());
      }
    }
    history.proveOrder(required.translation().keepOrder(), checkCancelled);
  }
}
