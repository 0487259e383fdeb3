package dev.quell.verify;

import static dev.quell.Samples.gate;
import static dev.quell.Samples.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.LossModel;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Apply;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import dev.quell.states.LeadingClifford;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SameStateProofTest {
  private static final int[] ALL = {0, 1, 2};
  private static final Promise RESULTS = new Promise(true, 0);
  private static final Circuit GHZ =
      Samples.circuit(3, gate("h", 0), gate("cx", 0, 1), gate("cx", 0, 2), gate("t", 1));
  private static final List<Plan.Gate> FROM_THE_MIDDLE =
      List.of(
          written("h", null, 0),
          written("h", null, 1),
          written("h", null, 2),
          written("cz", null, 1, 0),
          written("cz", null, 1, 2),
          written("h", null, 0),
          written("h", null, 2));

  private static Step making(List<Plan.Gate> gates, int... replaced) {
    return new Plan.Rewrite(replaced, ALL, gates, Angle.ZERO, ALL);
  }

  private static void verify(Promise promise, Step... steps) {
    Chain chain = new Chain(GHZ).then(new Stage.SameState(List.of(steps)));
    Circuit made = chain.circuit();
    List<Step> inPlace =
        IntStream.range(0, made.operations().size())
            .<Step>mapToObj(i -> new Apply(i, made.operation(i).qubits()))
            .toList();
    Derivation derivation = chain.derive(new Plan(ALL, ALL, inPlace));
    Verifier.verify(
        new Requirements(GHZ, Samples.line(3), null, null, Translation.toCx(true), true, promise),
        derivation,
        () -> {});
  }

  private static void assertRefused(String reason, Promise promise, Step... steps) {
    assertThatThrownBy(() -> verify(promise, steps))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  private static void assertRefusedWith(Plan.Gate more, String reason) {
    List<Plan.Gate> gates = new ArrayList<>(FROM_THE_MIDDLE);
    gates.add(more);
    assertRefused(reason, RESULTS, making(gates, ALL), new Apply(3, 1));
  }

  @Test
  void acceptsAnotherTreeOnlyIfTheResultsAreAllThatIsKept() {
    Step[] steps = {making(FROM_THE_MIDDLE, ALL), new Apply(3, 1)};
    verify(RESULTS, steps);
    assertRefused("operator was to be kept", Promise.OPERATOR, steps);
    assertRefused("operator was to be kept", new Promise(false, 0.01), steps);
  }

  @Test
  void refusesAnotherState() {
    assertRefusedWith(written("z", null, 2), "another state");
    assertRefusedWith(written("h", null, 0), "another state");
    assertRefused(
        "another state", RESULTS, making(FROM_THE_MIDDLE.subList(0, 4), ALL), new Apply(3, 1));
  }

  @Test
  void refusesAGateThatIsNoClifford() {
    assertRefusedWith(written("rz", Angle.of(1e-6), 2), "no Clifford");
    assertRefused("no Clifford", RESULTS, making(FROM_THE_MIDDLE, 0, 1, 2, 3));
  }

  @Test
  void refusesQubitsThatHaveLeftZero() {
    assertRefused(
        "has left zero", RESULTS, new Apply(0, 0), making(List.of(), 1, 2), new Apply(3, 1));
  }

  @Test
  void refusesGatesThatWereNotFirst() {
    // From zero, the two cx do nothing.
    assertThatThrownBy(
            () -> verify(RESULTS, making(List.of(), 1, 2), new Apply(0, 0), new Apply(3, 1)))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining("order");
  }

  private static void proveReadout(Circuit circuit, List<Plan.Gate> gates, int... order) {
    List<Step> steps = new ArrayList<>();
    for (int index : order) {
      steps.add(
          index < 0 ? making(gates, 1, 2) : new Apply(index, circuit.operation(index).qubits()));
    }
    SameReadoutProof.check(circuit, new Stage.SameReadout(steps), () -> {});
  }

  @Test
  void lastGatesMustReadTheSamePaulis() {
    Operation[] operations = {
      gate("t", 0), gate("cx", 0, 1), gate("cx", 1, 2), Samples.measure(1, 0)
    };
    Circuit circuit = Samples.circuit(3, operations);
    List<Plan.Gate> right = List.of(written("cx", null, 0, 1));
    proveReadout(circuit, right, 0, -1, 3);
    assertThatThrownBy(() -> proveReadout(circuit, List.of(), 0, -1, 3))
        .hasMessageContaining("another Pauli");
    assertThatThrownBy(
            () -> proveReadout(circuit, List.of(right.get(0), written("x", null, 1)), 0, -1, 3))
        .hasMessageContaining("another Pauli");
    assertThatThrownBy(() -> proveReadout(circuit, right, -1, 0, 3))
        .hasMessageContaining("follows the last gates");
    assertThatThrownBy(() -> proveReadout(circuit, List.of(), 0, 3, -1))
        .hasMessageContaining("order");
    Circuit unmeasured = Samples.circuit(3, operations[0], operations[1], operations[2]);
    assertThatThrownBy(() -> proveReadout(unmeasured, right, 0, -1))
        .hasMessageContaining("more than the classical bits");
  }

  @Test
  void randomStatesOnRandomSitesAreProvedAndKept() {
    String[] names = {"h", "s", "sx", "x", "y", "cx", "cz", "cy", "iswap", "ecr", "swap"};
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      int width = 3 + seed % 6;
      List<Integer> numbers = new ArrayList<>(IntStream.range(0, width).boxed().toList());
      List<Operation> operations =
          new ArrayList<>(List.of(gate("h", 0), gate("cx", 0, 1), gate("cx", 1, 2)));
      for (int i = 0; i < seed; i++) {
        Collections.shuffle(numbers, random);
        int kind = random.nextInt(names.length);
        operations.add(
            gate(names[kind], numbers.stream().limit(kind < 5 ? 1 : 2).mapToInt(q -> q).toArray()));
      }
      Circuit circuit = new Circuit(width, 0, operations);
      List<Integer> sites = new ArrayList<>(IntStream.range(0, 10).boxed().toList());
      Collections.shuffle(sites, random);
      Stage stage =
          Objects.requireNonNull(LeadingClifford.of(circuit, () -> {}))
              .on(
                  sites.stream().limit(width).mapToInt(site -> site).toArray(),
                  new LossModel(Samples.randomDevice(10, random)),
                  500,
                  new SplittableRandom(seed),
                  StopCondition.unlimited())
              .stage();
      SameStateProof.check(circuit, (Stage.SameState) stage, () -> {});
      StateVector zero = StateVector.zero(width);
      assertThat(
              zero.after(new Chain(circuit).then(stage).circuit())
                  .distanceUpToPhase(zero.after(circuit)))
          .isLessThan(StateVector.TOLERANCE);
    }
  }
}
