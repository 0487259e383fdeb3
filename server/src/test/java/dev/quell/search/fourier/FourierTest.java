package dev.quell.search.fourier;

import static dev.quell.Samples.SYMBOL;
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
import dev.quell.search.Finalist;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.beam.BeamSearch;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Region;
import dev.quell.search.pauli.Rewriting;
import dev.quell.search.pauli.RewritingPricer;
import dev.quell.verify.Requirements;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class FourierTest {
  private static final Translation TRANSLATION = Translation.toCx(true);

  /** The qubits take their turns in the order given. Every other angle is a symbol. */
  private static List<Operation> transform(int... qubits) {
    List<Operation> operations = new ArrayList<>();
    for (int i = 0; i < qubits.length; i++) {
      operations.add(gate("h", qubits[i]));
      for (int j = i + 1; j < qubits.length; j++) {
        double angle = j % 2 == 0 ? SYMBOL : Math.PI / (1 << (j - i));
        operations.add(rotation("cp", angle, qubits[j], qubits[i]));
      }
    }
    return operations;
  }

  private static Source source(int width, List<Operation> operations) {
    return new Source(new Circuit(width, 0, operations), TRANSLATION, () -> {});
  }

  private static Program program(Source source) {
    return Objects.requireNonNull(Program.of(source, StopCondition.unlimited()));
  }

  private static @Nullable Transforms transforms(Source source) {
    return Transforms.in(program(source), source.unmerged(), () -> {});
  }

  private static void assertRight(Circuit circuit, Device device, Derivation derivation) {
    StateVector.assertSameOperator(circuit, derivation.plan());
    Verifier.verify(
        new Requirements(circuit, device, null, TRANSLATION, true), derivation, () -> {});
  }

  /** The checked plan in which the qubits take turns by their numbers; null if there is none. */
  private static @Nullable Plan asChain(int width, List<Operation> operations) {
    Source source = source(width, operations);
    Program program = program(source);
    int[] inOrder = IntStream.range(0, width).toArray();
    ParityChain chain = ParityChain.of(program.form(0), inOrder);
    if (chain == null) {
      return null;
    }
    Device line = Samples.line(width);
    Problem problem = Samples.problem(line, source.circuit());
    Network network =
        chain.network(Objects.requireNonNull(Region.around(problem, inOrder)), inOrder);
    Derivation derivation =
        new RewritingPricer(problem)
            .price("", new Rewriting(inOrder, program.pieces(), List.of(network), inOrder))
            .write(source, line.graph(), () -> {});
    assertRight(source.circuit(), line, derivation);
    return derivation.plan();
  }

  @Test
  void aChainIsItsTransformInTheGatesAndDepthThatItPromises() {
    for (int n = 3; n <= 7; n++) {
      Plan plan = Objects.requireNonNull(asChain(n, transform(IntStream.range(0, n).toArray())));
      int gates = 0;
      int[] depth = new int[n];
      for (Plan.Gate gate : ((Plan.Rewrite) plan.steps().get(0)).gates()) {
        int[] on = gate.sites();
        if (on.length == 2) {
          gates++;
          depth[on[0]] = Math.max(depth[on[0]], depth[on[1]]) + 1;
          depth[on[1]] = depth[on[0]];
        }
      }
      assertThat(gates).isEqualTo(n * n - 1);
      assertThat(IntStream.of(depth).max()).hasValue(4 * n - 4);
    }
  }

  @Test
  void aTransformWithOtherGatesAmongItsOwnIsRefusedOrRunRight() {
    Random random = new Random(0);
    List<String> rotations = List.of("rx", "ry", "rz");
    int accepted = 0;
    for (int trial = 0; trial < 300; trial++) {
      List<Operation> operations = transform(0, 1, 2, 3);
      for (int i = 0; i < 2; i++) {
        operations.add(
            random.nextInt(operations.size() + 1),
            rotation(rotations.get(random.nextInt(3)), 0.3 + i, random.nextInt(4)));
      }
      if (trial % 4 == 0) {
        Operation other = Samples.randomGates(4, 1, random).operation(0);
        operations.add(random.nextInt(operations.size() + 1), other);
      }
      accepted += asChain(4, operations) == null ? 0 : 1;
    }
    assertThat(accepted).isBetween(100, 280);
  }

  @Test
  void aChainIsRefusedForAnotherOrderOfTurnsOrACliffordThatEntangles() {
    assertThat(asChain(4, transform(0, 2, 1, 3))).isNull();
    List<Operation> entangling = transform(0, 1, 2, 3);
    entangling.add(gate("cx", 0, 1));
    assertThat(asChain(4, entangling)).isNull();
  }

  /** A few other gates, a transform, and one of the inverse's shape. */
  private static Source twoTransforms() {
    List<Operation> operations = new ArrayList<>(List.of(gate("h", 6), gate("cx", 6, 2)));
    operations.addAll(transform(3, 0, 5, 1, 4, 2));
    IntStream.range(0, 6).forEach(q -> operations.add(gate("cx", 6, q)));
    List<Operation> inverse = transform(0, 1, 2, 3, 4, 5);
    Collections.reverse(inverse);
    operations.addAll(inverse);
    return source(8, operations);
  }

  @Test
  void transformsAreFoundAmongOtherGatesWithTheOrderOfTheirTurns() {
    assertThat(Objects.requireNonNull(transforms(twoTransforms())).chains().values())
        .map(ParityChain::tokens)
        .containsExactly(new int[] {3, 0, 5, 1, 4, 2}, new int[] {5, 4, 3, 2, 1, 0});
  }

  @Test
  void noneIsFoundWhereAllPairsCommute() {
    List<Operation> qaoa = Samples.qaoa(6, 1, 2).operations();
    assertThat(transforms(source(6, qaoa.subList(0, qaoa.size() - 6)))).isNull();
  }

  @Test
  void theSearchJoinsChainsAndNetworksIntoTheCircuit() {
    Source source = twoTransforms();
    Device grid = Samples.grid(2, 4);
    Transforms transforms = Objects.requireNonNull(transforms(source));
    List<Search.Factory> searches =
        List.of(BeamSearch::new, setting -> new FourierSearch(setting, transforms));
    try (TrialRunner runner = new TrialRunner(1)) {
      List<Finalist> finalists =
          new Portfolio(Samples.problem(grid, source.circuit()), runner, 0, searches)
              .search(Effort.FAST)
              .finalists();
      assertThat(finalists)
          .filteredOn(Finalist::rewrites)
          .singleElement()
          .satisfies(
              found ->
                  assertRight(
                      source.circuit(),
                      grid,
                      found.candidate().write(source, grid.graph(), () -> {})));
    }
  }
}
