package dev.quell.search.gadgets;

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
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Region;
import dev.quell.search.pauli.Rewriting;
import dev.quell.search.pauli.RewritingPricer;
import dev.quell.search.pauli.RewrittenCandidate;
import dev.quell.verify.Requirements;
import dev.quell.verify.Verifier;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class GadgetTest {
  private record Found(Run run, RewrittenCandidate candidate, Plan plan) {}

  /** On the first sites, in a random order. It is verified. */
  private static Found route(Circuit circuit, Device device, int width, Random random) {
    Translation translation = Translation.toCx(true);
    Source source = new Source(circuit, translation, () -> {});
    Problem problem = Samples.problem(device, circuit);
    Program program = Objects.requireNonNull(Program.of(source, StopCondition.unlimited()));
    int[] held =
        random.ints(0, circuit.qubitCount()).distinct().limit(program.qubits().length).toArray();
    Terrain terrain = new Terrain(problem, Objects.requireNonNull(Region.around(problem, held)));
    Run run = Objects.requireNonNull(Run.of(program.form(0), () -> {}));
    Tuning tuning = Tuning.USUAL;
    LocalNetworks networks = new LocalNetworks(run.gadgets(), tuning);
    GadgetMover mover =
        new GadgetMover(terrain, run.gadgets(), networks, GadgetWeights.usual(tuning), tuning);
    int[] entry = IntStream.range(0, terrain.size).toArray();
    GadgetState last =
        Objects.requireNonNull(
            new GadgetBeam(terrain, run.gadgets(), mover, width, tuning).run(entry));
    Network network =
        Assembler.assemble(
            terrain, run, networks, entry, last.trail, new SplittableRandom(random.nextLong()));
    Rewriting rewriting =
        new Rewriting(program.qubits(), program.pieces(), List.of(network), terrain.region.sites());
    RewrittenCandidate candidate = new RewritingPricer(problem).price("", rewriting);
    Derivation derivation = candidate.write(source, problem.graph(), () -> {});
    Verifier.verify(
        new Requirements(circuit, device, null, translation, true), derivation, () -> {});
    return new Found(run, candidate, derivation.plan());
  }

  private static List<Operation> terms(int width, int count, int widest, Random random) {
    List<Operation> operations = new ArrayList<>();
    for (int term = 0; term < count; term++) {
      int[] on = random.ints(0, width).distinct().limit(random.nextInt(2, widest + 1)).toArray();
      String axes =
          random
              .ints(on.length, 'X', 'Z' + 1)
              .mapToObj(Character::toString)
              .reduce("", String::concat);
      operations.addAll(Samples.term(axes, random.nextBoolean() ? Samples.SYMBOL : 0.3, on));
      operations.add(rotation(random.nextBoolean() ? "rx" : "rz", 0.2, on[0]));
    }
    return operations;
  }

  private static List<Operation> clifford(int width, int gates, Random random) {
    List<Operation> operations = new ArrayList<>();
    for (int i = 0; i < gates; i++) {
      int[] on = random.ints(0, width).distinct().limit(2).toArray();
      operations.add(gate(List.of("h", "s", "sx").get(random.nextInt(3)), on[0]));
      operations.add(gate("cx", on));
    }
    return operations;
  }

  /** Some qubits may be idle, and their sites then join the others. */
  @Property(tries = 40, seed = "1")
  void gadgetsAreTheirCircuitWithItsPhase(@ForAll long seed) {
    Random random = new Random(seed);
    List<Operation> operations = terms(random.nextInt(6, 10), 15, 6, random);
    operations.add(gate("swap", 0, 1));
    operations.add(gate("h", 0));
    Circuit circuit = new Circuit(9, 0, operations);
    Device device = random.nextBoolean() ? Samples.line(9) : Samples.grid(3, 3);
    StateVector.assertSameOperator(circuit, route(circuit, device, 3, random).plan);
  }

  @Property(tries = 40, seed = "1")
  void gadgetsThenACliffordThenRotationsAreTheirCircuitWithItsPhase(@ForAll long seed) {
    Random random = new Random(seed);
    int width = random.nextInt(5, 9);
    List<Operation> operations = terms(width, random.nextInt(4), 4, random);
    operations.addAll(clifford(width, random.nextInt(1, 40), random));
    IntStream.range(0, width).forEach(q -> operations.add(rotation("ry", 0.1 + q, q)));
    Circuit circuit = new Circuit(8, 0, operations);
    StateVector.assertSameOperator(circuit, route(circuit, Samples.grid(2, 4), 1, random).plan);
  }

  @Test
  void aDenseCliffordTakesAboutItsWidthSquaredAtLinearDepth() {
    for (Device device : List.of(Samples.line(40), Samples.grid(5, 8))) {
      Random random = new Random(0);
      Circuit circuit = new Circuit(40, 0, clifford(40, 2000, random));
      var estimate = route(circuit, device, 1, random).candidate.estimate();
      assertThat(estimate.gates()).isLessThan((int) (1.15 * 40 * 40));
      assertThat(estimate.depth()).isLessThan(8 * 40);
    }
  }

  @Test
  void aClausesTermsShareOneGadgetAndItsLadders() {
    List<Operation> operations = new ArrayList<>(Samples.term("ZZ", 0.3, 0, 1));
    operations.addAll(Samples.term("ZZ", 0.3, 0, 2));
    operations.addAll(Samples.term("ZZZ", 0.3, 0, 1, 2));
    operations.addAll(Samples.term("ZZ", 0.3, 1, 2));
    Found found = route(new Circuit(3, 0, operations), Samples.line(3), 1, new Random(0));
    assertThat(found.run.gadgets().all).hasSize(1);
    assertThat(found.candidate.estimate().gates()).isLessThanOrEqualTo(7);
  }

  @Test
  void anErrorReachesNoMoreQubitsThanAGadgetHas() {
    Random random = new Random(0);
    Circuit circuit = new Circuit(36, 0, terms(36, 120, 3, random));
    Found found = route(circuit, Samples.grid(6, 6), 2, random);
    assertThat(found.candidate.rewriting().networks().get(0).spread()).isBetween(1.0, 2.0);
  }
}
