package dev.quell.verify;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static dev.quell.Samples.rotation;
import static dev.quell.Samples.symbol;
import static dev.quell.Samples.written;
import static java.lang.Math.PI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Translation;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Apply;
import dev.quell.plan.Plan.BasisChange;
import dev.quell.plan.Plan.FusedSwap;
import dev.quell.plan.Plan.Rewrite;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Plan.Swap;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Damages each part of one right derivation: a reordering, a stage with a rewrite, and a plan. */
class StageTest {
  private static final int[] NONE = {};
  private static final int[] IN_PLACE = {0, 1, 2};
  private static final int[] SWAPPED = {1, 0, 2};

  private static final Circuit CALLERS =
      Samples.circuit(
          3,
          gate("cx", 0, 1),
          gate("h", 1),
          gate("cz", 1, 2),
          rotation("p", SYMBOL, 2),
          gate("cz", 0, 2),
          measure(2, 0));

  private static final Step HADAMARD = new BasisChange(PI / 2, 0, PI, 1);

  /** The cx moves past the first cz, in another basis. */
  private static final List<Step> REORDERING =
      List.of(
          new Apply(1, 1),
          new Apply(2, 1, 2),
          HADAMARD,
          new Apply(0, 0, 1),
          HADAMARD,
          new Apply(3, 2),
          new Apply(4, 0, 2),
          new Apply(5, 2));

  /** The p gate, which is operation 5 by now, becomes rx between Hadamard gates. */
  private static final List<Step> REWRITING =
      List.of(
          new Apply(0, 1),
          new Apply(1, 1, 2),
          new Apply(2, 1),
          new Apply(3, 0, 1),
          new Apply(4, 1),
          replacing(
              5, written("h", null, 2), written("rx", symbol(5, 1), 2), written("h", null, 2)),
          new Apply(6, 0, 2),
          new Apply(7, 2));

  /** It rewrites again what the stage before it wrote, as operations 5 to 7. */
  private static final List<Step> ROUTED =
      List.of(
          new Apply(0, 1),
          new Apply(1, 1, 2),
          new Apply(2, 1),
          new FusedSwap(3, Fusion.CANCEL_CX, 0, 1),
          again(symbol(6, 1)),
          new Apply(4, 0),
          new Apply(8, 1, 2),
          new Apply(9, 2));

  private static final Derivation RIGHT =
      new Chain(CALLERS)
          .then(new Stage.SameOperator(REORDERING))
          .then(new Stage.SameOperator(REWRITING))
          .derive(new Plan(IN_PLACE, SWAPPED, ROUTED));

  private static Step replacing(int operation, Plan.Gate... gates) {
    return new Rewrite(
        new int[] {operation}, new int[] {2}, List.of(gates), symbol(operation, 0.5), 2);
  }

  private static Step again(Angle angle) {
    return new Rewrite(
        new int[] {5, 6, 7}, new int[] {2}, List.of(written("rz", angle, 2)), Angle.ZERO, 2);
  }

  private static void verify(Derivation derivation, Translation translation, boolean mayRewrite) {
    Verifier.verify(
        new Requirements(CALLERS, Samples.line(3), null, translation, mayRewrite),
        derivation,
        () -> {});
  }

  private static void assertRefused(Derivation derivation, String reason) {
    assertThatThrownBy(() -> verify(derivation, Translation.toCx(true), true))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  private static List<Step> damaged(List<Step> steps, Consumer<List<Step>> damage) {
    List<Step> copy = new ArrayList<>(steps);
    damage.accept(copy);
    return copy;
  }

  private static Derivation withStage(int which, Consumer<List<Step>> damage) {
    List<Stage> stages = new ArrayList<>(RIGHT.stages());
    stages.set(which, new Stage.SameOperator(damaged(stages.get(which).steps(), damage)));
    return new Derivation(stages, RIGHT.forLast(), RIGHT.plan());
  }

  private static Derivation withRewrite(Step rewrite) {
    return withStage(1, steps -> steps.set(5, rewrite));
  }

  private static Derivation withLastPlan(Consumer<List<Step>> damage) {
    return new Derivation(
        RIGHT.stages(), new Plan(IN_PLACE, SWAPPED, damaged(ROUTED, damage)), RIGHT.plan());
  }

  private static Derivation withCallersPlan(Plan plan) {
    return new Derivation(RIGHT.stages(), RIGHT.forLast(), plan);
  }

  @Test
  void acceptsRewritesWithinAndAfterAStage() {
    assertThatNoException().isThrownBy(() -> verify(RIGHT, Translation.toCx(true), true));
    Rewrite last = (Rewrite) RIGHT.plan().steps().get(5);
    assertThat(last.gates().get(0).angle()).as("in the caller's symbols").isEqualTo(symbol(3, 1));
  }

  @Test
  void refusesWhatTheClientDidNotAllow() {
    assertThatThrownBy(() -> verify(RIGHT, Translation.toCx(true), false))
        .hasMessageContaining("did not ask for rewriting");
    assertThatThrownBy(() -> verify(RIGHT, Translation.toCx(false), true))
        .hasMessageContaining("no basis change is allowed");
    Translation usual = Translation.toCx(true);
    Translation inOrder = new Translation(true, true, usual.main(), usual.second());
    assertThatThrownBy(() -> verify(RIGHT, inOrder, true)).hasMessageContaining("was to be kept");
  }

  @Test
  void refusesAStageThatLosesRepeatsOrMovesAnOperation() {
    assertRefused(withStage(0, steps -> steps.remove(7)), "5 never runs");
    assertRefused(withStage(0, steps -> steps.add(new Apply(1, 1))), "1 runs twice");
    assertRefused(withStage(1, steps -> steps.add(new Apply(5, 2))), "5 runs twice");
    assertRefused(withStage(0, steps -> steps.add(new Apply(6, 1))), "no operation 6");
    assertRefused(withStage(0, steps -> steps.set(3, new Apply(0, 1, 0))), "wrong qubits");
    assertRefused(withStage(0, steps -> steps.add(new BasisChange(0, 0, 0, 3))), "no qubit 3");
    assertRefused(withStage(0, steps -> steps.add(new Swap(0, 1))), "cannot hold Swap");
  }

  @Test
  void refusesAWrongOrderOrBasisChange() {
    assertRefused(withStage(0, steps -> Collections.swap(steps, 0, 1)), "do not commute");
    assertRefused(withStage(0, steps -> steps.removeIf(HADAMARD::equals)), "do not commute");
    assertRefused(withStage(0, steps -> steps.set(4, new BasisChange(1, 0, PI, 1))), "not commute");
    assertRefused(withStage(1, steps -> Collections.rotate(steps.subList(5, 8), -1)), "nothing");
  }

  @Test
  void refusesAWrongRewriteWithinAStage() {
    assertRefused(withRewrite(replacing(5)), "other rotations");
    assertRefused(withRewrite(replacing(5, written("rz", symbol(5, -1), 2))), "other rotations");
    assertRefused(withRewrite(replacing(5, written("rz", symbol(3, 1), 2))), "other rotations");
    Plan.Gate right = written("rz", symbol(5, 1), 2);
    assertRefused(withRewrite(replacing(5, right, written("s", null, 2))), "another Clifford");
    assertRefused(withStage(1, steps -> steps.set(7, replacing(7))), "7 is no gate");
  }

  @Test
  void refusesAMalformedRewriteWithinAStage() {
    Plan.Gate right = written("rz", symbol(5, 1), 2);
    for (Plan.Gate wrong :
        List.of(written("h", null, 1), written("cz", null, 2, 2), written("rz", null, 2))) {
      assertRefused(withRewrite(replacing(5, right, wrong)), "cannot have such a gate");
    }
    List<Plan.Gate> exchanging = List.of(right, written("swap", null, 1, 2));
    assertRefused(
        withRewrite(new Rewrite(new int[] {5}, new int[] {2, 1}, exchanging, Angle.ZERO, 1, 2)),
        "each qubit in its place");
    assertRefused(
        withRewrite(new Rewrite(new int[] {5}, new int[] {2}, List.of(right), symbol(8, 1), 2)),
        "8 has no such symbol");
  }

  @Test
  void refusesStagesThatAreSkippedOrExchanged() {
    Stage first = RIGHT.stages().get(0);
    Stage second = RIGHT.stages().get(1);
    for (List<Stage> stages :
        List.of(List.<Stage>of(), List.of(first), List.of(second), List.of(second, first))) {
      assertRefused(new Derivation(stages, RIGHT.forLast(), RIGHT.plan()), "");
    }
  }

  @Test
  void refusesAWrongPlanForTheLastCircuit() {
    assertRefused(withLastPlan(steps -> Collections.swap(steps, 0, 1)), "do not commute");
    assertRefused(withLastPlan(steps -> steps.set(4, again(symbol(6, 2)))), "other rotations");
    assertRefused(withLastPlan(steps -> steps.set(6, new Apply(8, 0, 2))), "wrong qubits");
  }

  @Test
  void refusesASwapAfterAFinalMeasurementWithOrWithoutRewrites() {
    List<Step> late = List.of(new Swap(0, 1), new Swap(0, 1));
    Chain reordered = new Chain(CALLERS).then(RIGHT.stages().get(0));
    List<Step> unwritten = new ArrayList<>(ROUTED.subList(0, 4));
    unwritten.addAll(
        List.of(new Apply(4, 0), new Apply(5, 2), new Apply(6, 1, 2), new Apply(7, 2)));
    unwritten.addAll(late);
    assertRefused(reordered.derive(new Plan(IN_PLACE, SWAPPED, unwritten)), "follows operation 5");
    Plan rewritten = new Plan(IN_PLACE, SWAPPED, damaged(ROUTED, steps -> steps.addAll(late)));
    assertRefused(reordered.then(RIGHT.stages().get(1)).derive(rewritten), "follows operation 9");
  }

  @Test
  void refusesAnyOtherPlanForTheCaller() {
    List<Step> right = RIGHT.plan().steps();
    List<Plan.Gate> turn = List.of(written("rz", symbol(3, 1), 2));
    int[] own = {2};
    List<Consumer<List<Step>>> damages =
        List.of(
            steps -> steps.remove(8),
            steps -> steps.set(0, new Rewrite(new int[] {3}, NONE, List.of(), Angle.ZERO)),
            steps -> steps.set(0, new Rewrite(new int[] {4}, NONE, List.of(), symbol(3, 0.5))),
            steps -> steps.set(1, new Apply(3, 1)),
            steps -> steps.set(1, new Apply(1, 0)),
            steps -> steps.set(3, new BasisChange(PI / 2, 0, 0, 1)),
            steps -> steps.set(4, new Swap(0, 1)),
            steps -> steps.set(4, new FusedSwap(0, Fusion.RESYNTHESIZE, 0, 1)),
            steps -> steps.set(5, new Rewrite(NONE, new int[] {1}, turn, Angle.ZERO, own)),
            steps -> steps.set(5, alone(written("rx", symbol(3, 1), 2))),
            steps -> steps.set(5, alone(written("rz", symbol(3, 1), 1))),
            steps -> steps.set(5, alone(written("rz", symbol(6, 1), 2))));
    for (Consumer<List<Step>> damage : damages) {
      Plan wrong = new Plan(IN_PLACE, SWAPPED, damaged(right, damage));
      assertRefused(withCallersPlan(wrong), "not the one that was proved");
    }
    assertRefused(withCallersPlan(new Plan(SWAPPED, SWAPPED, right)), "not the one");
    assertRefused(withCallersPlan(new Plan(IN_PLACE, IN_PLACE, right)), "not the one");
  }

  private static Step alone(Plan.Gate gate) {
    return new Rewrite(NONE, new int[] {2}, List.of(gate), Angle.ZERO, 2);
  }
}
