package dev.quell.search.beam;

import static dev.quell.Samples.gate;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadyNodesTest {
  /** Node 0 is far apart and has node 2 after it, and node 1 is adjacent. */
  private static int[] taken(float urgency) {
    Problem problem =
        Samples.problem(
            Samples.line(5),
            Samples.circuit(5, gate("cx", 0, 3), gate("cx", 1, 2), gate("cx", 3, 4)));
    BeamState state = new BeamState(5, 5, false);
    IntStream.range(0, 5).forEach(qubit -> state.put(qubit, qubit));
    ReadyNodes ready = new ReadyNodes(problem, Orders.source(problem.blocks()), urgency);
    return IntStream.range(0, 3).map(step -> ready.take(state)).toArray();
  }

  @Test
  void theNearestPairGoesFirstButNeverBeforeAnotherOnItsWire() {
    assertThat(taken(0)).containsExactly(1, 0, 2);
  }

  @Test
  void withUrgencyTheLongestPathGoesFirst() {
    assertThat(taken(10)).startsWith(0);
  }
}
