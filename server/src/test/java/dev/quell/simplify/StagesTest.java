package dev.quell.simplify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Promise;
import dev.quell.plan.Stage;
import dev.quell.verify.Requirements;
import dev.quell.verify.Verifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Each analysis by itself on random gates, whether or not its stage would be worth routing. */
class StagesTest {
  private static final int WIDTH = 5;
  private static final int SEEDS = 400;
  private static final Promise PROMISE = new Promise(true, 0.05);

  /** Gates of every kind, which start from a basis state, with some small angles. */
  private static Circuit gates(int seed) {
    Random random = new Random(seed);
    List<Operation> operations = new ArrayList<>(List.of(Samples.gate("x", seed % WIDTH)));
    for (Operation each : Samples.randomGates(WIDTH, 1 + seed % 20, random).operations()) {
      operations.add(each);
      if (random.nextInt(4) == 0) {
        String name = each.qubits().length == 1 ? "ry" : random.nextBoolean() ? "cp" : "ryy";
        operations.add(Samples.rotation(name, random.nextDouble(-0.2, 0.2), each.qubits()));
      }
    }
    return new Circuit(WIDTH, WIDTH, operations);
  }

  /** The verified plan that runs what a stage leaves, in place, on a device with every coupler. */
  private static Plan proved(Circuit circuit, Stage stage) {
    Chain chain = new Simplified(circuit).then("any", stage).chain();
    List<Coupler> couplers = new ArrayList<>();
    for (int high = 1; high < WIDTH; high++) {
      for (int low = 0; low < high; low++) {
        couplers.add(new Coupler(low, high, 0.01, 1e-7));
      }
    }
    int[] inPlace = IntStream.range(0, WIDTH).toArray();
    Derivation derivation =
        chain.derive(new Plan(inPlace, inPlace, Steps.keepingAll(chain.circuit())));
    Device device = Samples.device(WIDTH, couplers);
    Verifier.verify(
        new Requirements(circuit, device, null, null, Translation.toCx(true), false, PROMISE),
        derivation,
        () -> {});
    return derivation.plan();
  }

  private static void assertSameStates(Function<Circuit, @Nullable Stage> analysis) {
    int stages = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Circuit circuit = gates(seed);
      Stage stage = analysis.apply(circuit);
      if (stage != null) {
        stages++;
        StateVector zero = StateVector.zero(WIDTH);
        assertThat(
                zero.after(circuit, proved(circuit, stage)).distanceUpToPhase(zero.after(circuit)))
            .as("seed %d", seed)
            .isLessThan(StateVector.TOLERANCE);
      }
    }
    assertThat(stages).isGreaterThan(SEEDS / 2);
  }

  @Test
  void knownPairsKeepTheState() {
    assertSameStates(circuit -> KnownPairs.stageFor(circuit, () -> {}));
  }

  @Test
  void taperingKeepsTheState() {
    assertSameStates(
        circuit -> {
          Tapering.Offer offer = Tapering.offerFor(circuit, () -> {});
          return offer == null ? null : offer.stage();
        });
  }

  @Test
  void smallAnglesStayWithinTheirBoundPhaseIncluded() {
    int stages = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Circuit circuit = gates(seed);
      if (SmallAngles.stageFor(circuit, PROMISE, 0.01, () -> {})
          instanceof Stage.SmallAngles small) {
        stages++;
        StateVector zero = StateVector.zero(WIDTH);
        assertThat(zero.after(circuit, proved(circuit, small)).distance(zero.after(circuit)))
            .as("seed %d", seed)
            .isLessThan(Math.sqrt(small.bound()) + StateVector.TOLERANCE);
      }
    }
    assertThat(stages).isGreaterThan(SEEDS / 4);
  }

  @Test
  void theVerifierAgreesAmongMeasurementsResetsAndOpaqueOperations() {
    int stages = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      List<Operation> operations = new ArrayList<>(gates(seed).operations());
      List<Operation> others =
          new ArrayList<>(Samples.randomCircuit(WIDTH, 12, random).operations());
      others.add(Operation.on(Operation.Fence.RESET, random.nextInt(WIDTH)));
      others.forEach(each -> operations.add(random.nextInt(operations.size() + 1), each));
      operations.add(Samples.measure(0, 0));
      Circuit circuit = new Circuit(WIDTH, WIDTH, operations);
      Tapering.Offer offer = Tapering.offerFor(circuit, () -> {});
      for (Stage stage :
          Arrays.asList(
              LightCone.stageFor(circuit, () -> {}),
              KnownPairs.stageFor(circuit, () -> {}),
              SmallAngles.stageFor(circuit, PROMISE, 0.01, () -> {}),
              offer == null ? null : offer.stage())) {
        if (stage != null) {
          proved(circuit, stage);
          stages++;
        }
      }
    }
    assertThat(stages).isGreaterThan(2 * SEEDS);
  }
}
