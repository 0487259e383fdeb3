package dev.quell.verify;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static dev.quell.Samples.rotation;
import static dev.quell.Samples.symbol;
import static dev.quell.Samples.written;
import static dev.quell.plan.Stage.Tapering.PHASE;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Observable;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.plan.Chain;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** For each stage that keeps less than the operator: a right witness, and damage to each part. */
class RelaxedStagesTest {
  private static final Promise RESULTS = new Promise(true, 0);
  private static final Promise BUDGET = new Promise(false, 0.01);
  private static final int[] ALL = {0, 1, 2};

  private static void verify(Circuit circuit, Promise promise, Stage... stages) {
    Chain chain = new Chain(circuit);
    for (Stage stage : stages) {
      chain = chain.then(stage);
    }
    Plan plan = new Plan(ALL, ALL, dropping(chain.circuit()));
    Requirements required =
        new Requirements(
            circuit, Samples.line(3), null, null, Translation.toCx(true), false, promise);
    Verifier.verify(required, chain.derive(plan), () -> {});
  }

  private static void accepted(Circuit circuit, Promise promise, Stage... stages) {
    assertThatNoException().isThrownBy(() -> verify(circuit, promise, stages));
  }

  private static void refused(String reason, Circuit circuit, Promise promise, Stage... stages) {
    assertThatThrownBy(() -> verify(circuit, promise, stages))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  private static Step replacing(int[] operations, int[] qubits, Plan.Gate... gates) {
    return new Plan.Rewrite(operations, qubits, List.of(gates), Angle.ZERO, qubits);
  }

  private static List<Step> dropping(Circuit circuit, int... dropped) {
    List<Step> steps = new ArrayList<>();
    circuit.operations().forEach(each -> steps.add(new Plan.Apply(steps.size(), each.qubits())));
    IntStream.of(dropped)
        .forEach(i -> steps.set(i, replacing(new int[] {i}, steps.get(i).sites())));
    return steps;
  }

  private static List<Step> writing(Circuit circuit, int index, Plan.Gate... gates) {
    List<Step> steps = dropping(circuit);
    steps.set(index, replacing(new int[] {index}, steps.get(index).sites(), gates));
    return steps;
  }

  private static Operation reset(int qubit) {
    return Operation.on(Operation.Fence.RESET, qubit);
  }

  private static double harm(double angle) {
    return Math.pow(Math.sin(angle / 2), 2);
  }

  @Test
  void onlyGatesThatMeetTheirInversesCancel() {
    Circuit circuit =
        Samples.circuit(
            3,
            gate("cx", 0, 1),
            gate("s", 1),
            gate("sdg", 1),
            gate("cx", 0, 1),
            gate("cx", 1, 0),
            gate("cx", 0, 1));
    accepted(circuit, BUDGET, new Stage.Inverses(dropping(circuit, 0, 1, 2, 3)));
    for (int[] wrong : new int[][] {{0, 3}, {1}, {3, 4}, {3, 5}, {5}}) {
      refused("meets no inverse", circuit, BUDGET, new Stage.Inverses(dropping(circuit, wrong)));
    }
    refused(
        "only drop",
        circuit,
        BUDGET,
        new Stage.Inverses(writing(circuit, 1, written("x", null, 1))));
    List<Step> reordered = dropping(circuit, 1, 2);
    Collections.swap(reordered, 3, 4);
    refused("not for the operation", circuit, BUDGET, new Stage.Inverses(reordered));
  }

  @Test
  void onlyGatesOutsideTheLightConeGo() {
    Circuit circuit =
        Samples.circuit(
            3,
            gate("h", 0),
            gate("t", 0),
            gate("cx", 0, 1),
            rotation("rx", SYMBOL, 1),
            rotation("cp", 0.3, 1, 2),
            gate("cx", 1, 2),
            gate("h", 2),
            measure(1, 0));
    Stage right = new Stage.LightCone(dropping(circuit, 1, 4, 5, 6));
    accepted(circuit, RESULTS, right);
    for (int wrong : new int[] {0, 2, 3}) {
      refused("may change", circuit, RESULTS, new Stage.LightCone(dropping(circuit, wrong)));
    }
    refused("is no gate", circuit, RESULTS, new Stage.LightCone(dropping(circuit, 7)));
    refused("operator was to be kept", circuit, BUDGET, right);
    refused("did not ask", circuit, Promise.OPERATOR, right);
  }

  @Test
  void theLightConeFollowsObservablesAndEndsAtAReset() {
    Circuit bare = Samples.circuit(3, gate("h", 0), gate("t", 0), gate("h", 1), reset(1));
    refused("nothing is read", bare, RESULTS, new Stage.LightCone(dropping(bare, 2)));
    Observable both = new Observable(List.of(new Observable.Term("XZ", new int[] {0, 1}, 1)));
    Circuit read = new Circuit(3, 0, bare.operations(), List.of(), ALL, List.of(both));
    accepted(read, RESULTS, new Stage.LightCone(dropping(read, 2)));
    refused("may change", read, RESULTS, new Stage.LightCone(dropping(read, 1)));
  }

  @Test
  void smallAnglesKeepToTheBudgetAndStateItRightly() {
    Circuit circuit =
        Samples.circuit(
            3,
            rotation("rzz", 0.08, 0, 1),
            rotation("rzz", 0.08, 0, 1),
            rotation("rzz", 0.08, 0, 1),
            rotation("crz", 0.1, 1, 2),
            rotation("rx", SYMBOL, 2));
    List<Step> two = dropping(circuit, 0, 1);
    Stage right = new Stage.SmallAngles(two, harm(0.16), 0.0064);
    accepted(circuit, BUDGET, right);
    refused("beyond the budget", circuit, RESULTS, right);
    refused(
        "spent twice",
        circuit,
        BUDGET,
        right,
        new Stage.SmallAngles(
            dropping(new Chain(circuit).then(right).circuit(), 0), harm(0.08), 0.0016));
    refused("misstated", circuit, BUDGET, new Stage.SmallAngles(two, 2 * harm(0.08), 0.0064));
    refused("misstated", circuit, BUDGET, new Stage.SmallAngles(two, harm(0.16), 0.006));
    refused(
        "beyond the budget",
        circuit,
        BUDGET,
        new Stage.SmallAngles(dropping(circuit, 0, 1, 2), harm(0.24), 0.0144));
    refused(
        "symbolic",
        circuit,
        new Promise(false, 0.9),
        new Stage.SmallAngles(dropping(circuit, 4), 0, 0));
    Function<Plan.Gate, Stage> leaving =
        gate -> new Stage.SmallAngles(writing(circuit, 3, gate), harm(0.05), 0.000625);
    accepted(circuit, BUDGET, leaving.apply(written("rz", Angle.of(0.05), 2)));
    refused("gains a rotation", circuit, BUDGET, leaving.apply(written("rz", Angle.of(0.06), 2)));
    refused("gains a rotation", circuit, BUDGET, leaving.apply(written("rz", Angle.of(0.05), 1)));
  }

  @Test
  void fromZeroTheRotationsThatFlipTheSameQubitsAddUp() {
    Circuit circuit = Samples.circuit(3, rotation("rxx", 0.1, 0, 1), rotation("ryy", -0.1, 0, 1));
    List<Step> both = dropping(circuit, 0, 1);
    Stage apart = new Stage.SmallAngles(both, 2 * harm(0.1), 0.01);
    accepted(circuit, BUDGET, apart);
    refused("misstated", circuit, new Promise(true, 0.02), apart);
    accepted(circuit, new Promise(true, 0.02), new Stage.SmallAngles(both, 0.01, 0.01));
  }

  private static Stage pair(Circuit circuit, int index, String known, Plan.Gate... gates) {
    return new Stage.KnownPairs(writing(circuit, index, gates), List.of(List.of(known)));
  }

  @Test
  void aKnownPairNeedsStabilisersThatHoldAndSuffice() {
    Circuit circuit =
        Samples.circuit(
            3,
            gate("x", 0),
            rotation("ry", 0.4, 1),
            gate("cx", 0, 1),
            rotation("rx", 0.2, 0),
            gate("cx", 0, 1),
            reset(0),
            gate("cx", 0, 1));
    Plan.Gate flip = written("x", null, 1);
    accepted(circuit, RESULTS, pair(circuit, 2, "-ZI", flip));
    accepted(circuit, RESULTS, pair(circuit, 6, "+ZI"));
    for (String wrong : List.of("+ZI", "-XI", "+IZ", "-Z", "ZII", "-II")) {
      refused("is not known", circuit, RESULTS, pair(circuit, 2, wrong, flip));
    }
    refused("is not known", circuit, RESULTS, pair(circuit, 4, "-ZI", flip));
    refused("another state", circuit, RESULTS, pair(circuit, 2, "+II", flip));
    refused("another state", circuit, RESULTS, pair(circuit, 2, "-ZI"));
    refused("another state", circuit, RESULTS, pair(circuit, 2, "-ZI", written("x", null, 0)));
    refused(
        "its own stabilisers",
        circuit,
        RESULTS,
        new Stage.KnownPairs(writing(circuit, 2, flip), List.of()));
    refused("operator was to be kept", circuit, BUDGET, pair(circuit, 2, "-ZI", flip));
    List<Step> early = writing(circuit, 4, flip);
    Collections.swap(early, 3, 4);
    refused(
        "was to be kept", circuit, RESULTS, new Stage.KnownPairs(early, List.of(List.of("-ZI"))));
  }

  /** A phase, then XX and YY, which merge on 01, and a Z that no longer is one. */
  private static final Circuit HOPPING =
      Samples.circuit(
          3,
          gate("x", 0),
          rotation("rz", 0.5, 1),
          rotation("rxx", SYMBOL, 0, 1),
          rotation("ryy", 0.2, 0, 1),
          rotation("rz", 0.7, 0),
          rotation("rxx", 0.1, 0, 1),
          measure(0, 0));

  private static final int[] PARTNERS = {PHASE, 1, 1, 3, 4};

  private static Stage tapered(int[] partners, Consumer<List<Plan.Gate>> damage) {
    List<Plan.Gate> gates =
        new ArrayList<>(
            List.of(
                written("x", null, 0),
                written("rx", symbol(2, 1).plus(0.2), 0),
                written("rz", Angle.of(0.7), 0),
                written("rx", Angle.of(0.1), 0),
                written("x", null, 1),
                written("cx", null, 0, 1)));
    damage.accept(gates);
    Step head = replacing(IntStream.range(0, 6).toArray(), ALL, gates.toArray(Plan.Gate[]::new));
    return new Stage.Tapering(List.of(head, new Plan.Apply(6, 0)), partners);
  }

  private static void refusesPartners(String reason, int... partners) {
    refused(reason, HOPPING, RESULTS, tapered(partners, gates -> {}));
  }

  private static void refusesGates(String reason, Consumer<List<Plan.Gate>> damage) {
    refused(reason, HOPPING, RESULTS, tapered(PARTNERS, damage));
  }

  @Test
  void taperingNeedsTheRightPartners() {
    accepted(HOPPING, RESULTS, tapered(PARTNERS, gates -> {}));
    refused("operator was to be kept", HOPPING, BUDGET, tapered(PARTNERS, gates -> {}));
    refusesPartners("about no stabiliser", PHASE, 1, 1, PHASE, 4);
    refusesPartners("cannot merge", PHASE, 1, 1, 3, 1);
    refusesPartners("cannot merge", PHASE, 1, 1, 3, 3);
    refusesPartners("cannot merge", PHASE, 1, 0, 3, 4);
    refusesPartners("other rotations", PHASE, 1, 2, 3, 4);
    refusesPartners("more rotations", PHASE, 1, 1, 3);
    refusesPartners("more partners", PHASE, 1, 1, 3, 4, 5);
  }

  @Test
  void taperingMustMakeTheSameState() {
    refusesGates("other rotations", g -> g.set(1, written("rx", symbol(2, 1).plus(-0.2), 0)));
    refusesGates("other rotations", g -> g.set(1, written("ry", symbol(2, 1).plus(0.2), 0)));
    refusesGates("other rotations", g -> Collections.swap(g, 2, 3));
    refusesGates("other rotations", g -> g.remove(5));
    refusesGates("fewer rotations", g -> g.remove(1));
    refusesGates("another state", g -> g.remove(0));
    refusesGates("another state", g -> g.add(written("h", null, 2)));
  }

  @Test
  void taperingTakesOnlyTheLeadingGates() {
    Circuit circuit = Samples.circuit(3, gate("h", 0), measure(0, 0), gate("h", 0), reset(0));
    Step first = replacing(new int[] {0}, ALL, written("h", null, 0));
    List<Step> kept = dropping(circuit);
    accepted(
        circuit,
        RESULTS,
        new Stage.Tapering(List.of(first, kept.get(1), kept.get(2), kept.get(3)), new int[0]));
    for (List<Step> steps :
        List.of(
            List.of(replacing(new int[] {0, 2}, ALL), kept.get(1), kept.get(3)),
            List.of(kept.get(1), first, kept.get(2), kept.get(3)),
            List.of(first, kept.get(2), kept.get(1), kept.get(3)),
            List.of(kept.get(3), first, kept.get(1), kept.get(2)))) {
      refused("only the leading gates", circuit, RESULTS, new Stage.Tapering(steps, new int[0]));
    }
  }
}
