package dev.quell.search.pauli;

import static dev.quell.Samples.gate;
import static dev.quell.Samples.rotation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.device.Device;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.plan.Source;
import dev.quell.verify.Requirements;
import dev.quell.verify.Verifier;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NetworkBeamTest {
  /** From random sites, in a random direction, with any of the usual weights. It is verified. */
  private static Plan rewrite(Circuit circuit, Device device, Random random) {
    Translation translation = Translation.toCx(true);
    Source source = new Source(circuit, translation, () -> {});
    Problem problem = Samples.problem(device, circuit);
    Program program = Objects.requireNonNull(Program.of(source, StopCondition.unlimited()));
    int[] held = random.ints(0, device.size()).distinct().limit(program.qubits().length).toArray();
    Region region = Objects.requireNonNull(Region.around(problem, held));
    List<NetworkWeights> usual = NetworkWeights.usual(problem.tuning());
    NetworkTrial trial =
        new NetworkTrial(
            region,
            IntStream.range(0, region.sites().length).toArray(),
            random.nextBoolean(),
            usual.get(random.nextInt(usual.size())));
    List<Network> networks =
        Objects.requireNonNull(
            trial
                .run(program, 0, program.pieces().size(), 2, (progress, paid, work) -> false)
                .networks());
    Derivation derivation =
        new RewritingPricer(problem)
            .price("", new Rewriting(program.qubits(), program.pieces(), networks, region.sites()))
            .write(source, problem.graph(), () -> {});
    Verifier.verify(
        new Requirements(circuit, device, null, translation, true), derivation, () -> {});
    return derivation.plan();
  }

  /** Some qubits may be idle, and their sites then join the others. */
  @Property(tries = 40, seed = "1")
  void aWrittenNetworkIsItsCircuitWithItsPhase(@ForAll long seed) {
    Random random = new Random(seed);
    List<Operation> gates = Samples.randomGates(random.nextInt(3, 7), 40, random).operations();
    Circuit circuit = new Circuit(6, 0, gates);
    StateVector.assertSameOperator(circuit, rewrite(circuit, Samples.grid(2, 3), random));
  }

  @Property(tries = 20, seed = "1")
  void fencesCutACircuitIntoRunsThatLeaveThemInTheirPlaces(@ForAll long seed) {
    Random random = new Random(seed);
    List<Operation> operations = new ArrayList<>(Samples.randomGates(4, 60, random).operations());
    operations.add(20, Operation.on(Operation.Fence.BARRIER, 0, 1, 2, 3));
    for (int i = 0; i < 4; i++) {
      operations.add(random.nextInt(60), Samples.measure(random.nextInt(4), random.nextInt(2)));
    }
    Plan plan = rewrite(new Circuit(4, 2, operations), Samples.grid(2, 3), random);
    assertThat(plan.steps()).filteredOn(Plan.Rewrite.class::isInstance).hasSizeGreaterThan(1);
  }

  /** Its frame has three words of rows, and its Paulis two of qubits. */
  @Test
  void aRunThatCancelsButForOneRotationNeedsNoMoveAtAnyWidth() {
    List<Operation> operations = new ArrayList<>(List.of(rotation("rx", 0.3, 69)));
    IntStream.range(1, 70).forEach(q -> operations.add(gate("cx", q - 1, q)));
    List<Operation> back = new ArrayList<>(operations.subList(1, 70));
    Collections.reverse(back);
    operations.addAll(back);
    Plan plan = rewrite(new Circuit(70, 0, operations), Samples.grid(7, 10), new Random(0));
    assertThat(((Plan.Rewrite) plan.steps().get(0)).gates())
        .allMatch(gate -> gate.sites().length == 1);
  }
}
