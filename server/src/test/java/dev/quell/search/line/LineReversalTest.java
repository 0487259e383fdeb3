package dev.quell.search.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.RouteEstimator;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Portfolio;
import dev.quell.search.mirror.Repetition;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LineReversalTest {
  private static Route alongALine(Problem problem) {
    try (TrialRunner runner = new TrialRunner(1)) {
      Portfolio alone = new Portfolio(problem, runner, 0, List.of(LineReversal::new));
      return ((RouteCandidate) alone.search(Effort.FAST).finalists().get(0).candidate()).route();
    }
  }

  @Test
  void aFourierTransformOnShuffledQubitsFusesEverySwap() {
    int[] name = {3, 6, 0, 5, 1, 7, 4, 2};
    List<Operation> gates = new ArrayList<>();
    for (int a = 0; a < 8; a++) {
      gates.add(Samples.gate("h", name[a]));
      for (int b = a + 1; b < 8; b++) {
        gates.add(Samples.rotation("cp", 0.5, name[b], name[a]));
      }
    }
    Problem problem = Samples.problem(Samples.line(8), new Circuit(8, 0, gates));
    var estimate = new RouteEstimator(problem).estimate(alongALine(problem));
    assertThat(estimate.fusedSwaps()).isEqualTo(estimate.swaps());
    assertThat(estimate.depth()).isLessThanOrEqualTo(3 * (2 * 8 - 3));
  }

  @Test
  void twoMirroredRoundsEndWhereTheyBegan() {
    Problem problem = Samples.problem(Samples.line(6), Samples.qaoa(6, 1, 2));
    Repetition repetition = Objects.requireNonNull(Repetition.find(problem.blocks()));
    Route mirrored =
        repetition.mirror(alongALine(problem.withBlocks(repetition.oneRound(() -> {}))));
    assertThat(mirrored.nodeOrder()).hasSize(30).doesNotHaveDuplicates();
    assertThat(mirrored.end(problem.graph())).isEqualTo(mirrored.start());
  }

  @Test
  void aCircuitThatDoesNotRepeatIsNotMirrored() {
    assertThat(Repetition.find(Samples.blocks(Samples.qaoa(6, 1, 1)))).isNull();
    assertThat(Repetition.find(Samples.blocks(Samples.randomCircuit(6, 60, new Random(0)))))
        .isNull();
  }
}
