package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.plan.Derivation;
import dev.quell.plan.Derivation.Stage;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Proves a plan right, using none of the analysis that produced it.
 *
 * <p>{@link Replay} follows the qubits, {@link OrderProof} shows that the order differs from the
 * source only by commutation, and {@link SiteRules} that the device can run each step. {@link
 * RewriteProof} covers gates that were replaced. Merged blocks may commute where their parts do
 * not, so a plan that came in stages is proved stage by stage, and then shown to be the last
 * stage's.
 */
public final class Verifier {
  private static final StandardGate U = Objects.requireNonNull(StandardGate.BY_NAME.get("u"));

  private Verifier() {}

  /** Throws {@link WrongPlanException} unless the plan is right. */
  public static void verify(Requirements required, Derivation derivation, Runnable checkCancelled) {
    Plan plan = derivation.plan();
    if (!required.allowsStart(plan.initialLayout())) {
      throw new WrongPlanException("the initial layout is not the one that was asked for");
    }
    if (!required.mayRewrite() && plan.steps().stream().anyMatch(Plan.Rewrite.class::isInstance)) {
      throw new WrongPlanException("the client did not ask for rewriting");
    }
    Replay replay =
        Replay.of(
            required.circuit(),
            required.device().graph(),
            required.translation(),
            plan,
            checkCancelled);
    if (derivation.stages().isEmpty()) {
      replay.proveOrder();
    } else {
      proveStages(required, derivation, checkCancelled);
    }
    SiteRules.check(required.circuit(), required.device(), plan);
  }

  private static void proveStages(
      Requirements required, Derivation derivation, Runnable checkCancelled) {
    // What each operation of the stage's circuit is to the caller, on its qubits.
    Circuit source = required.circuit();
    List<Step> meaning =
        IntStream.range(0, source.operations().size())
            .<Step>mapToObj(i -> new Plan.Apply(i, source.operation(i).qubits()))
            .toList();
    for (Stage stage : derivation.stages()) {
      requireSameOperations(source, meaning, stage.circuit());
      Replay.of(
              stage.circuit(), stage.graph(), required.translation(), stage.plan(), checkCancelled)
          .proveOrder();
      List<Step> known = meaning;
      meaning = stage.plan().steps().stream().map(step -> translated(step, known)).toList();
    }
    Plan plan = derivation.plan();
    Plan last = derivation.stages().get(derivation.stages().size() - 1).plan();
    boolean same =
        Arrays.equals(plan.initialLayout(), last.initialLayout())
            && plan.steps().size() == meaning.size();
    for (int i = 0; same && i < meaning.size(); i++) {
      same = isSame(plan.steps().get(i), meaning.get(i));
    }
    if (!same) {
      throw new WrongPlanException("the plan is not the one whose order was proved");
    }
  }

  private static void requireSameOperations(Circuit source, List<Step> meaning, Circuit circuit) {
    boolean same = circuit.operations().size() == meaning.size();
    for (int i = 0; same && i < meaning.size(); i++) {
      Operation operation = circuit.operation(i);
      Step step = meaning.get(i);
      same =
          Arrays.equals(operation.qubits(), step.sites())
              && (step instanceof Plan.BasisChange u
                  ? operation.action() instanceof Operation.Named named
                      && named.gate().equals(U)
                      && Arrays.equals(
                          named.angles(), new double[] {u.theta(), u.phi(), u.lambda()})
                  : step instanceof Plan.Apply apply
                      && operation.equals(source.operation(apply.operation())));
    }
    if (!same) {
      throw new WrongPlanException("a stage's circuit is not what the stage before it ran");
    }
  }

  private static Step translated(Step step, List<Step> meaning) {
    if (step instanceof Plan.FusedSwap fused
        && meaning.get(fused.operation()) instanceof Plan.Apply own) {
      return new Plan.FusedSwap(own.operation(), fused.fusion(), step.sites());
    }
    if (step instanceof Plan.Apply apply) {
      return meaning.get(apply.operation()) instanceof Plan.BasisChange u
          ? new Plan.BasisChange(u.theta(), u.phi(), u.lambda(), step.sites())
          : new Plan.Apply(((Plan.Apply) meaning.get(apply.operation())).operation(), step.sites());
    }
    if (step instanceof Plan.Swap || step instanceof Plan.BasisChange) {
      return step;
    }
    throw new WrongPlanException("a stage cannot hold " + step.getClass().getSimpleName());
  }

  private static boolean isSame(Step one, Step other) {
    return Arrays.equals(one.sites(), other.sites())
        && apartFromSites(one).equals(apartFromSites(other));
  }

  private static List<Object> apartFromSites(Step step) {
    if (step instanceof Plan.Apply apply) {
      return List.of(apply.operation());
    }
    if (step instanceof Plan.FusedSwap fused) {
      return List.of(fused.operation(), fused.fusion());
    }
    return step instanceof Plan.BasisChange u
        ? List.of(u.theta(), u.phi(), u.lambda())
        : List.of(step.getClass());
  }
}
