package dev.quell.routing.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.routing.Router;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SearchCacheTest {
  private static final Device GRID = Samples.grid(3, 3);
  private static final long ROOMY = 1 << 20;

  private static Circuit withAngles(Circuit circuit, DoubleSupplier angles) {
    List<Operation> operations =
        circuit.operations().stream()
            .map(
                operation ->
                    operation.action() instanceof Operation.Named named
                        ? Operation.on(
                            new Operation.Named(
                                named.gate(),
                                DoubleStream.generate(angles)
                                    .limit(named.angles().length)
                                    .toArray()),
                            operation.qubits())
                        : operation)
            .toList();
    return new Circuit(circuit.qubitCount(), circuit.clbitCount(), operations);
  }

  private static Request request(Device device, Circuit circuit, long seed) {
    return new Request(device, circuit, null, Effort.FAST, Objective.LOSS, seed, true);
  }

  private static Result route(SearchCache cache, Request request, StopCondition stop) {
    try (Router router = new Router(1, cache)) {
      return router.route(request, stop);
    }
  }

  private static Result route(SearchCache cache, Request request) {
    return route(cache, request, StopCondition.unlimited());
  }

  @Test
  void aSweepPaysForOneSearchEvenAllAtOnce() {
    SearchCache cache = new SearchCache(ROOMY);
    Circuit qaoa = Samples.qaoa(8, 0.6, 2);
    IntStream.range(0, 12)
        .parallel()
        .mapToObj(Random::new)
        .forEach(
            r -> route(cache, request(GRID, withAngles(qaoa, () -> r.nextDouble(0.1, 1.4)), 0)));
    assertThat(cache.searches()).isEqualTo(1);
    assertThat(cache.hits()).isEqualTo(11);
  }

  @Test
  void anotherSeedDeviceOrStructureIsAnotherSearch() {
    SearchCache cache = new SearchCache(ROOMY);
    Circuit qaoa = Samples.qaoa(8, 0.6, 2);
    route(cache, request(GRID, qaoa, 0));
    route(cache, request(GRID, qaoa, 1));
    route(cache, request(Samples.line(9), qaoa, 0));
    route(cache, request(GRID, withAngles(qaoa, () -> Math.PI / 2), 0));
    assertThat(cache.searches()).isEqualTo(4);
  }

  @Test
  void aSearchThatRanOutOfTimeIsNotKept() {
    SearchCache cache = new SearchCache(ROOMY);
    Request request = request(GRID, Samples.qaoa(8, 0.6, 1), 0);
    assertThat(route(cache, request, new StopCondition(1e-9)).stopReason())
        .isEqualTo(Result.StopReason.TIME_LIMIT);
    route(cache, request);
    assertThat(cache.hits()).isZero();
  }

  /** Few and special angles make blocks cancel and axes coincide, which the key must notice. */
  @Property(tries = 25, seed = "3")
  void aResultDoesNotDependOnWhatTheCacheHolds(@ForAll long seed) {
    Random random = new Random(seed);
    Device device = Samples.randomDevice(6, random);
    Circuit shape =
        random.nextBoolean() ? Samples.randomCircuit(4, 25, random) : Samples.qaoa(4, 1, 2);
    double[] choices = {0.4, -0.4, 0.9, 1.3, Math.PI, 0};
    SearchCache cache = new SearchCache(ROOMY);
    for (int i = 0; i < 8; i++) {
      int kinds = 2 + i / 2;
      Request request = request(device, withAngles(shape, () -> choices[random.nextInt(kinds)]), 0);
      assertThat(route(cache, request))
          .usingRecursiveComparison()
          .isEqualTo(route(new SearchCache(0), request));
    }
  }
}
