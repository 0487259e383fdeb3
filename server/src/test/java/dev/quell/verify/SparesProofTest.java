package dev.quell.verify;

import static dev.quell.Samples.gate;
import static dev.quell.Samples.written;
import static java.lang.Math.PI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.plan.Chain;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Rewrite;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Stage;
import dev.quell.spares.Expansion;
import dev.quell.spares.Recipe;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparesProofTest {
  private static final Circuit CIRCUIT =
      Samples.circuit(7, gate("h", 0), phase(PI, 0, 1, 2, 3), gate("h", 0), gate("h", 4));

  /** An h, two products, the phase, the two undone, and two h. */
  private static final Stage.Spares RIGHT = expanded(CIRCUIT, new Recipe(true, 2, 2), 5);

  private static Operation phase(double angle, int... qubits) {
    return Operation.on(new Operation.AllOnesPhase(angle), qubits);
  }

  private static Stage.Spares expanded(Circuit circuit, Recipe recipe, int firstSpare) {
    int[] spares = IntStream.range(firstSpare, circuit.qubitCount()).toArray();
    return Expansion.stageFor(circuit, recipe, spares, () -> {});
  }

  private static void prove(Circuit circuit, Stage.Spares stage) {
    StageRules.check(circuit, stage, Translation.toCx(true), () -> {});
    SparesProof.check(circuit, stage, () -> {});
  }

  private static void assertRefused(Circuit circuit, Stage.Spares stage, String reason) {
    assertThatThrownBy(() -> prove(circuit, stage))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  private static void assertRefused(Consumer<List<Step>> damage, String reason) {
    List<Step> steps = new ArrayList<>(RIGHT.steps());
    damage.accept(steps);
    assertRefused(CIRCUIT, new Stage.Spares(steps, RIGHT.spares()), reason);
  }

  private static Rewrite followedBy(Step step, String name, int site) {
    Rewrite old = (Rewrite) step;
    List<Plan.Gate> gates = new ArrayList<>(old.gates());
    gates.add(written(name, null, old.sites()[site]));
    return new Rewrite(old.operations(), old.exits(), gates, Angle.ZERO, old.sites());
  }

  private static Rewrite phaseOn(int... wires) {
    return new Rewrite(
        new int[] {1}, wires, List.of(written("cz", null, wires)), Angle.ZERO, wires);
  }

  @Test
  void acceptsTheRightOne() {
    prove(CIRCUIT, RIGHT);
    assertThat(RIGHT.steps()).hasSize(8);
    assertThat(RIGHT.spares()).containsExactly(5, 6);
  }

  @Test
  void refusesASpareThatIsInUseOrNotClaimed() {
    assertRefused(CIRCUIT, new Stage.Spares(RIGHT.steps(), new int[] {4, 5, 6}), "not spare");
    assertRefused(CIRCUIT, new Stage.Spares(RIGHT.steps(), new int[] {5}), "other controls");
  }

  @Test
  void refusesAProductThatIsNotUndone() {
    assertRefused(steps -> steps.add(steps.get(1)), "not returned to zero");
    assertRefused(steps -> steps.remove(5), "is held");
    assertRefused(steps -> Collections.swap(steps, 4, 5), "not undone by its inverse");
    assertRefused(
        steps -> steps.set(4, followedBy(steps.get(4), "z", 0)), "not undone by its inverse");
    assertRefused(
        steps -> steps.set(4, followedBy(steps.get(4), "x", 2)), "not undone by its inverse");
  }

  @Test
  void refusesAProductThatIsNoToffoliGate() {
    assertRefused(steps -> steps.set(1, followedBy(steps.get(1), "h", 2)), "superposition");
    assertRefused(steps -> steps.set(1, followedBy(steps.get(1), "x", 0)), "no Toffoli");
  }

  @Test
  void refusesAnotherPhase() {
    assertRefused(steps -> steps.set(3, followedBy(steps.get(3), "s", 0)), "another phase");
    Circuit symbolic =
        Samples.circuit(
            7, gate("h", 0), phase(Samples.SYMBOL, 0, 1, 2, 3), gate("h", 0), gate("h", 4));
    assertRefused(symbolic, RIGHT, "another phase");
  }

  @Test
  void refusesTooFewControlsAndTooMany() {
    assertRefused(steps -> steps.set(3, phaseOn(5, 3)), "other controls");
    Circuit fewer =
        Samples.circuit(7, gate("h", 0), phase(PI, 0, 1, 3), gate("h", 0), gate("h", 4));
    assertRefused(fewer, RIGHT, "other controls");
    assertRefused(steps -> Collections.swap(steps, 2, 3), "other controls");
  }

  @Test
  void refusesAnotherOrder() {
    assertRefused(steps -> Collections.swap(steps, 0, 6), "out of its order");
    assertRefused(steps -> Collections.swap(steps, 5, 6), "is held");
  }

  @Test
  void everyRecipeIsProvedAndKeepsTheState() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      List<Operation> operations = new ArrayList<>();
      IntStream.range(0, 6).forEach(q -> operations.add(Samples.rotation("ry", 1 + 0.1 * q, q)));
      List<Integer> qubits = new ArrayList<>(IntStream.range(0, 6).boxed().toList());
      for (int i = 0; i < 8; i++) {
        Collections.shuffle(qubits.subList(random.nextInt(5), 6), random);
        int[] some = qubits.stream().limit(random.nextInt(1, 7)).mapToInt(q -> q).toArray();
        operations.add(
            random.nextInt(4) == 0
                ? gate("h", qubits.get(random.nextInt(6)))
                : phase(random.nextBoolean() ? PI : 0.7, some));
      }
      Circuit circuit = new Circuit(7 + seed % 4, 0, operations);
      StateVector right = simulated(circuit);
      for (Recipe recipe : Recipe.worthTrying(6, circuit.qubitCount() - 6)) {
        Stage.Spares stage = expanded(circuit, recipe, 6);
        prove(circuit, stage);
        assertThat(stage.spares().length).isLessThanOrEqualTo(recipe.spares());
        assertThat(simulated(new Chain(circuit).then(stage).circuit()).distanceUpToPhase(right))
            .isLessThan(StateVector.TOLERANCE);
      }
    }
  }

  /** A phase on all ones is a rotation about each product of Zs on its qubits. */
  private static StateVector simulated(Circuit circuit) {
    StateVector state = StateVector.zero(circuit.qubitCount());
    for (Operation operation : circuit.operations()) {
      int[] qubits = operation.qubits();
      if (operation.action() instanceof Operation.AllOnesPhase phase) {
        for (int subset = 1; subset < 1 << qubits.length; subset++) {
          char[] paulis = "I".repeat(6).toCharArray();
          for (int i = 0; i < qubits.length; i++) {
            paulis[qubits[i]] = (subset >> i & 1) == 1 ? 'Z' : 'I';
          }
          int sign = Integer.bitCount(subset) % 2 == 1 ? 1 : -1;
          state =
              state.rotated(
                  new String(paulis), sign * Math.scalb(phase.angle(), 1 - qubits.length));
        }
      } else {
        state = state.after(circuit.with(List.of(operation), List.of()));
      }
    }
    return state;
  }

  @Test
  void oneSpareServesAnyWidthInLinearlyManyGates() {
    for (int width : new int[] {4, 5, 8, 9, 101}) {
      Circuit circuit = Samples.circuit(width + 1, phase(PI, IntStream.range(0, width).toArray()));
      Stage.Spares stage = expanded(circuit, new Recipe(true, 3, 1), width);
      prove(circuit, stage);
      assertThat(new Chain(circuit).then(stage).circuit().operations())
          .filteredOn(Operation::needsCoupler)
          .hasSize(6 * width - 12);
    }
  }
}
