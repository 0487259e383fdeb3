package dev.quell.plan;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.rotation;
import static dev.quell.Samples.written;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.search.Finalist;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.beam.BeamSearch;
import dev.quell.search.pauli.NetworkSearch;
import dev.quell.search.pauli.Program;
import dev.quell.verify.Requirements;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Routes what some stages have made, and simulates the plans that come back for the caller. */
class ChainTest {
  private static final int WIDTH = 5;
  private static final Device LINE = Samples.line(WIDTH);
  private static final Translation TRANSLATION = Translation.toCx(true);

  @Test
  void routesAndNetworksKeepTheOperatorAfterStagesThatRewrite() {
    List<Derivation> all = new ArrayList<>();
    for (int seed = 0; seed < 8; seed++) {
      Random random = new Random(seed);
      Circuit callers = circuit(random);
      Chain chain = new Chain(callers);
      for (int stage = 0; stage < 2; stage++) {
        chain = chain.then(expandingSome(chain.circuit(), random));
      }
      for (Derivation derivation : route(chain)) {
        Verifier.verify(
            new Requirements(callers, LINE, null, TRANSLATION, true), derivation, () -> {});
        StateVector.assertSameOperator(callers, derivation.plan());
        all.add(derivation);
      }
    }
    assertThat(all).as("merged as well").anyMatch(each -> each.stages().size() > 2);
    assertThat(all.stream().flatMap(each -> each.forLast().steps().stream()))
        .hasAtLeastOneElementOfType(Plan.Rewrite.class)
        .hasAtLeastOneElementOfType(Plan.FusedSwap.class)
        .hasAtLeastOneElementOfType(Plan.BasisChange.class);
  }

  @Test
  void theCallersLayersFollowTheOperationsThatAreKept() {
    Circuit callers =
        Samples.circuit(3)
            .with(
                List.of(gate("cz", 0, 1), gate("id", 2), gate("cz", 1, 2)),
                List.of(new int[] {0, 1}, new int[] {2}));
    Plan.Step nothing = new Plan.Rewrite(new int[] {1}, new int[] {2}, List.of(), Angle.ZERO, 2);
    Stage stage =
        new Stage.SameOperator(List.of(nothing, new Plan.Apply(2, 1, 2), new Plan.Apply(0, 0, 1)));
    assertThat(new Chain(callers).then(stage).circuit().layers())
        .containsExactly(new int[] {1}, new int[] {0});
  }

  private static Circuit circuit(Random random) {
    List<Operation> operations = new ArrayList<>();
    while (operations.size() < 40) {
      int a = random.nextInt(WIDTH);
      int b = (a + random.nextInt(1, WIDTH)) % WIDTH;
      double angle = random.nextBoolean() ? SYMBOL : random.nextDouble(3);
      operations.add(
          switch (random.nextInt(6)) {
            case 0, 1 -> gate("cx", a, b);
            case 2 -> gate("cz", a, b);
            case 3 -> rotation("rzz", angle, a, b);
            case 4 -> rotation("p", angle, a);
            default -> gate("h", a);
          });
    }
    return Samples.circuit(WIDTH).with(operations, List.of());
  }

  private static Stage expandingSome(Circuit circuit, Random random) {
    List<Plan.Step> steps = new ArrayList<>();
    for (int index = 0; index < circuit.operations().size(); index++) {
      steps.add(
          random.nextBoolean()
              ? expanded(index, circuit.operation(index))
              : new Plan.Apply(index, circuit.operation(index).qubits()));
    }
    return new Stage.SameOperator(steps);
  }

  private static Plan.Step expanded(int index, Operation operation) {
    Operation.Named named = (Operation.Named) operation.action();
    int[] qubits = operation.qubits();
    int last = qubits[qubits.length - 1];
    Angle angle =
        named.isSymbolic()
            ? Samples.symbol(index, 1)
            : Angle.of(named.angles().length == 0 ? 0 : named.angles()[0]);
    Plan.Gate h = written("h", null, last);
    Plan.Gate cz = written("cz", null, qubits);
    Plan.Gate half = written("rz", angle.times(0.5), last);
    List<Plan.Gate> gates =
        switch (named.gate().name()) {
          case "cx" -> List.of(h, cz, h);
          case "rzz" -> List.of(h, cz, written("rx", angle, last), cz, h);
          case "rx" -> List.of(h, half, half, h);
          case "p", "rz" -> List.of(half, half);
          default -> List.of();
        };
    Angle phase = named.gate().name().equals("p") ? angle.times(0.5) : Angle.ZERO;
    return gates.isEmpty()
        ? new Plan.Apply(index, qubits)
        : new Plan.Rewrite(new int[] {index}, qubits, gates, phase, qubits);
  }

  private static List<Derivation> route(Chain chain) {
    StopCondition stop = StopCondition.unlimited();
    Source source = new Source(chain, TRANSLATION, () -> {});
    source.mergeBlocks(stop);
    Problem problem =
        Problem.of(LINE, source.blocks(), Objective.LOSS, null, stop).from(source.circuit());
    Program program = Objects.requireNonNull(Program.of(source, stop));
    List<Search.Factory> searches =
        List.of(BeamSearch::new, setting -> new NetworkSearch(setting, program));
    try (TrialRunner runner = new TrialRunner(1)) {
      return new Portfolio(problem, runner, 0, searches)
          .search(Effort.FAST).finalists().stream()
              .map(Finalist::candidate)
              .map(candidate -> candidate.write(source, problem.graph(), () -> {}))
              .toList();
    }
  }
}
