package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.List;
import java.util.Set;

/**
 * Proves a plan right, using none of the analysis that produced it.
 *
 * <p>Each stage has the proof of its kind, and {@link Lineage} follows the operations through them
 * all. For the last circuit's plan, {@link Replay} follows the qubits, {@link OrderProof} shows
 * that the order differs only by commutation, {@link RewriteProof} covers gates that were replaced,
 * and {@link SiteRules} that the device can run each step. The caller's plan must then be that one.
 */
public final class Verifier {
  /** All that {@code plan.proto} lets a rewrite hold. */
  private static final Set<String> CLIENTS_GATES =
      Set.of("cz", "h", "s", "sx", "x", "z", "rx", "ry", "rz");

  /** What it adds for a client that asks for less than the exact operator. */
  private static final Set<String> STAGES_GATES = Set.of("cx", "sdg", "sxdg");

  private Verifier() {}

  /** Throws {@link WrongPlanException} unless the plan is right. */
  public static void verify(Requirements required, Derivation derivation, Runnable checkCancelled) {
    Plan plan = derivation.plan();
    if (!Requirements.areMet(required.start(), plan.initialLayout())) {
      throw new WrongPlanException("the initial layout is not the one that was asked for");
    }
    if (!Requirements.areMet(required.end(), plan.finalLayout())) {
      throw new WrongPlanException("the final layout is not the one that was asked for");
    }
    checkRewritesAreAllowed(required, plan.steps());
    if (derivation.stages().isEmpty()) {
      replay(required, required.circuit(), plan, checkCancelled);
      SiteRules.check(required.circuit(), required.device(), plan);
      return;
    }
    if (derivation.stages().stream().filter(Stage.SmallAngles.class::isInstance).count() > 1) {
      throw new WrongPlanException("the budget is spent twice");
    }
    Lineage lineage = Lineage.of(required.circuit());
    for (Stage stage : derivation.stages()) {
      StageRules.check(lineage.circuit(), stage, required.translation(), checkCancelled);
      proveStage(required, lineage.circuit(), stage, checkCancelled);
      lineage = lineage.after(stage.steps());
    }
    replay(required, lineage.circuit(), derivation.forLast(), checkCancelled);
    SamePlan.check(lineage.forCaller(derivation.forLast()), plan);
    if (lineage.hasRewrites()) {
      // Those change which operations wait for which.
      SiteRules.check(lineage.circuit(), required.device(), derivation.forLast());
    } else {
      SiteRules.check(required.circuit(), required.device(), plan);
    }
  }

  /** A proof may rely on {@link StageRules}. */
  private static void proveStage(
      Requirements required, Circuit input, Stage stage, Runnable checkCancelled) {
    if (stage instanceof Stage.SameOperator same) {
      SameOperatorProof.check(required, input, same, checkCancelled);
    } else if (!required.promise().isRelaxed() || input.hasControlFlow()) {
      throw new WrongPlanException("the exact operator was to be kept");
    } else if (stage instanceof Stage.Inverses inverses) {
      InversesProof.check(input, inverses, checkCancelled);
    } else if (stage instanceof Stage.SmallAngles small) {
      SmallAnglesProof.check(required.promise(), input, small, checkCancelled);
    } else if (!required.promise().onlyResults()) {
      throw new WrongPlanException("the operator was to be kept");
    } else if (stage instanceof Stage.LightCone cone) {
      LightConeProof.check(input, cone, checkCancelled);
    } else if (stage instanceof Stage.KnownPairs pairs) {
      KnownPairsProof.check(input, pairs, checkCancelled);
    } else if (stage instanceof Stage.Tapering tapering) {
      TaperingProof.check(input, tapering, checkCancelled);
    } else if (stage instanceof Stage.SameState state) {
      SameStateProof.check(input, state, checkCancelled);
    } else if (stage instanceof Stage.SameReadout readout) {
      SameReadoutProof.check(input, readout, checkCancelled);
    } else if (stage instanceof Stage.Spares spares) {
      SparesProof.check(input, spares, checkCancelled);
    } else {
      throw new WrongPlanException("there is no proof for " + stage.getClass().getSimpleName());
    }
  }

  private static void checkRewritesAreAllowed(Requirements required, List<Plan.Step> steps) {
    boolean relaxed = required.promise().isRelaxed();
    for (Plan.Step step : steps) {
      if (step instanceof Plan.Flow flow) {
        flow.bodies().forEach(body -> checkRewritesAreAllowed(required, body));
      } else if (step instanceof Plan.Rewrite rewrite) {
        if (!required.mayRewrite() && !relaxed) {
          throw new WrongPlanException("the client did not ask for rewriting");
        }
        for (Plan.Gate gate : rewrite.gates()) {
          String name = gate.gate().name();
          if (!CLIENTS_GATES.contains(name) && !(relaxed && STAGES_GATES.contains(name))) {
            throw new WrongPlanException("no client can write " + name);
          }
        }
      }
    }
  }

  private static void replay(
      Requirements required, Circuit circuit, Plan plan, Runnable checkCancelled) {
    Replay.of(circuit, required.device().graph(), required.translation(), plan, checkCancelled)
        .proveOrder();
  }
}
