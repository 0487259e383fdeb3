package dev.quell.routing.windows;

import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.plan.Plan;
import dev.quell.routing.Router;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The router verifies each plan itself, and throws if one is wrong. */
class WindowsTest {
  private static final int WIDTH = 6;

  private static List<Operation> ladders(Random random) {
    return Samples.ladders(WIDTH, random).operations().stream()
        .filter(operation -> !operation.isMeasurement())
        .toList();
  }

  private static List<Operation> flow(int id, boolean selfContained, List<Operation> body) {
    var bodies = List.of(new Operation.Body(id, new Circuit(WIDTH + 1, 0, body)));
    int[] qubits = IntStream.range(0, WIDTH).toArray();
    var flow = new Operation.ControlFlow(bodies, true, 3, false, selfContained);
    return List.of(new Operation(flow, qubits, new int[] {0}));
  }

  private static Circuit circuit(Stream<List<Operation>> parts) {
    return new Circuit(WIDTH + 1, WIDTH, parts.flatMap(List::stream).toList());
  }

  private static Plan route(Circuit circuit, int @Nullable [] start, boolean inBodies) {
    Translation translation = new Translation(true, false, GateFamily.CX, GateFamily.CX, inBodies);
    Request request =
        new Request(
            Samples.grid(3, 4),
            circuit,
            start,
            Effort.FAST,
            Objective.LOSS,
            0,
            translation,
            true,
            null);
    try (Router router = new Router(1, new SearchCache(0))) {
      return router.route(request, StopCondition.unlimited()).plan();
    }
  }

  @Test
  void anOpaqueGateIsAWallAndFinalMeasurementsComeLast() {
    Random random = new Random(0);
    Circuit circuit =
        circuit(
            Stream.of(
                List.of(measure(WIDTH, 0)),
                ladders(random),
                List.of(Operation.on(Samples.OPAQUE, 0, 1)),
                ladders(random)));
    List<Window> windows = Windows.of(circuit);
    assertThat(windows).extracting(Window::rewritable).containsExactly(true, false, true);
    assertThat(windows.get(1).gates()).isEqualTo(1);
    assertThat(windows.get(2).operations()).contains(0);
  }

  @Test
  void aCircuitIsCutOnlyWhereItsKindChanges() {
    List<Operation> rounds =
        Samples.qaoa(WIDTH, 1, 3).operations().stream().filter(o -> !o.isMeasurement()).toList();
    List<Operation> ladders = ladders(new Random(0));
    assertThat(Windows.of(circuit(Stream.of(rounds)))).isEmpty();
    assertThat(Windows.of(circuit(Stream.of(ladders)))).isEmpty();
    assertThat(Windows.of(circuit(Stream.of(rounds, ladders, rounds))))
        .extracting(Window::rewritable)
        .containsExactly(false, true, false);
  }

  @Test
  void randomMixturesAreJoinedRightly() {
    int rewritten = 0;
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      List<List<Operation>> parts = new ArrayList<>();
      for (int part = 0; part < 5; part++) {
        parts.add(
            switch (random.nextInt(5)) {
              case 0 -> Samples.randomCircuit(WIDTH, 15, random).operations();
              case 1 -> flow(part, false, List.of(gate("cx", 0, 5), gate("h", 2)));
              case 2 -> List.of(measure(1, 0), Operation.on(Samples.OPAQUE, 3, WIDTH - seed % 2));
              default -> ladders(random);
            });
      }
      int[] start = seed % 3 == 0 ? new int[] {5, -1, 1, 2, -1, 6, 10} : null;
      Circuit circuit = circuit(parts.stream());
      rewritten += !Windows.of(circuit).isEmpty() && route(circuit, start, true).rewrites() ? 1 : 0;
    }
    assertThat(rewritten).isGreaterThan(30);
  }

  @Test
  void aBodyIsRewrittenOnlyForAClientThatAsksAndNeverIfSelfContained() {
    List<Operation> body = new ArrayList<>();
    IntStream.range(0, 3).forEach(seed -> body.addAll(ladders(new Random(seed))));
    for (boolean selfContained : new boolean[] {false, true}) {
      for (boolean asks : new boolean[] {false, true}) {
        Plan plan = route(circuit(Stream.of(flow(0, selfContained, body))), null, asks);
        boolean isRewritten =
            plan.steps().stream()
                .filter(Plan.Flow.class::isInstance)
                .flatMap(step -> ((Plan.Flow) step).bodies().get(0).stream())
                .anyMatch(Plan.Rewrite.class::isInstance);
        assertThat(isRewritten).isEqualTo(asks && !selfContained);
      }
    }
  }
}
