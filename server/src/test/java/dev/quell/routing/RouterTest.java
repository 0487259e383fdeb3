package dev.quell.routing;

import static dev.quell.Samples.circuit;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.InvalidInputException;
import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossPart;
import dev.quell.cost.Objective;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Site;
import dev.quell.plan.Plan;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.routing.request.Result.StopReason;
import dev.quell.search.tap.TapReport;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.highs.HighsSolver;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class RouterTest {
  private static final Circuit TRIANGLE =
      circuit(3, gate("cx", 0, 1), gate("cx", 1, 2), gate("cx", 2, 0));

  private static Result route(Request request, int threads) {
    try (Router router = new Router(threads, new SearchCache(0))) {
      return router.route(request, StopCondition.unlimited());
    }
  }

  private static Result route(Device device, Circuit circuit, int @Nullable [] start) {
    return route(new Request(device, circuit, start, Effort.FAST, Objective.LOSS, 0, true), 2);
  }

  private static Coupler coupler(int a, int b, double error) {
    return new Coupler(a, b, error, 1e-7);
  }

  /** The router verifies each plan itself, and throws if that fails. */
  @Property(tries = 600, seed = "1")
  void everyPlanPassesTheVerifierAndCountsItsSwaps(@ForAll long seed, @ForAll Objective objective) {
    Random random = new Random(seed);
    int width = random.nextInt(2, 10);
    Device device = Samples.randomDevice(width + random.nextInt(4), random);
    Circuit circuit =
        random.nextInt(5) == 0
            ? Samples.qaoa(width, random.nextDouble(1.2), random.nextInt(1, 4))
            : Samples.randomCircuit(width, random.nextInt(80), random);
    int[] start = random.nextInt(3) == 0 ? IntStream.range(0, width).toArray() : null;
    Result result =
        route(
            new Request(device, circuit, start, Effort.FAST, objective, seed, random.nextBoolean()),
            2);
    assertThat(result.plan().steps())
        .filteredOn(step -> step instanceof Plan.Swap || step instanceof Plan.FusedSwap)
        .hasSize(result.estimate().swaps());
    assertThat(result.estimate().loss()).isFinite().isNotNegative();
  }

  @Property(tries = 60, seed = "1")
  void everyPlanOfThePapersMethodPassesTheVerifier(@ForAll long seed) {
    Random random = new Random(seed);
    int width = random.nextInt(2, 7);
    Device device = Samples.randomDevice(width + random.nextInt(4), random);
    Circuit source =
        random.nextInt(4) == 0
            ? Samples.qaoa(width, 0.7, random.nextInt(1, 4))
            : Samples.randomCircuit(width, random.nextInt(25), random);
    int count = random.nextBoolean() ? source.operations().size() : 0;
    List<int[]> layers =
        IntStream.range(0, count).mapToObj(i -> new int[] {count - 1 - i}).toList();
    Circuit circuit = source.with(source.operations(), layers);
    int[] start =
        random.nextInt(3) == 0
            ? IntStream.range(0, width).map(q -> device.size() - 1 - q).toArray()
            : null;
    TapSettings tap =
        new TapSettings(
            new HighsSolver(),
            random.nextInt(3) / 2.0,
            10,
            true,
            random.nextInt(4),
            random.nextInt(5) == 0);
    Request request =
        new Request(
            device,
            circuit,
            start,
            Effort.FAST,
            Objective.LOSS,
            seed,
            Translation.toCx(random.nextBoolean()),
            false,
            tap);
    try (Router router = new Router(2, new SearchCache(0))) {
      TapReport report =
          Objects.requireNonNull(
              router
                  .route(request, new StopCondition(random.nextInt(4) == 0 ? 1e-9 : 0.5))
                  .allocation());
      assertThat(report.objective()).isFinite().isGreaterThanOrEqualTo(report.bound());
    }
  }

  @Test
  void oneSeedGivesOnePlanAtAnyThreadCount() {
    for (Circuit circuit :
        List.of(Samples.qaoa(14, 0.3, 2), Samples.randomCircuit(14, 200, new Random(0)))) {
      Request request =
          new Request(Samples.grid(4, 5), circuit, null, Effort.DEFAULT, Objective.LOSS, 7, true);
      Plan alone = route(request, 1).plan();
      assertThat(route(request, 2).plan()).usingRecursiveComparison().isEqualTo(alone);
      assertThat(route(request, 7).plan()).usingRecursiveComparison().isEqualTo(alone);
    }
  }

  @Property(tries = 3, seed = "1")
  void moreEffortIsNeverWorse(@ForAll long seed, @ForAll Objective objective) {
    Circuit circuit = Samples.randomCircuit(9, 60, new Random(seed));
    List<Estimate> estimates = new ArrayList<>();
    for (Effort effort : Effort.values()) {
      estimates.add(
          route(new Request(Samples.grid(2, 6), circuit, null, effort, objective, seed, true), 2)
              .estimate());
    }
    assertThat(estimates).isSortedAccordingTo(objective.ranking().reversed());
  }

  @Test
  void aTriangleOnALineTakesOneFusedSwap() {
    Estimate estimate = route(Samples.line(3), TRIANGLE, null).estimate();
    assertThat(new int[] {estimate.swaps(), estimate.fusedSwaps(), estimate.gates()})
        .containsExactly(1, 1, 4);
  }

  @Test
  void aSwapIsNotFreeUnderAGivenLayout() {
    Result result = route(Samples.line(3), circuit(3, gate("cx", 0, 2)), new int[] {0, 1, 2});
    assertThat(result.plan().initialLayout()).containsExactly(0, 1, 2);
    assertThat(result.estimate().gates()).isEqualTo(4);
  }

  @Test
  void aCompleteGraphOnALineTakesOneLayerPerQubit() {
    assertThat(route(Samples.line(12), Samples.qaoa(12, 1, 1), null).estimate().depth())
        .isLessThanOrEqualTo(3 * 12);
  }

  @Test
  void commutingGatesAreReorderedForDepth() {
    Operation[] chain =
        IntStream.range(1, 20)
            .mapToObj(q -> q < 10 ? gate("cz", q - 1, q) : measure(q - 10, q - 10))
            .toArray(Operation[]::new);
    Estimate estimate = route(Samples.line(10), circuit(10, chain), null).estimate();
    assertThat(new int[] {estimate.swaps(), estimate.depth()}).containsExactly(0, 2);
  }

  @Test
  void findsAnEmbeddingThatFillsTheDevice() {
    Device grid = Samples.grid(6, 6);
    List<Integer> names = new ArrayList<>(IntStream.range(0, 36).boxed().toList());
    Collections.shuffle(names, new Random(0));
    List<Operation> gates =
        grid.couplers().stream()
            .map(c -> gate("iswap", names.get(c.low()), names.get(c.high())))
            .toList();
    Request request =
        new Request(grid, new Circuit(36, 0, gates), null, Effort.FAST, Objective.SWAPS, 0, true);
    Result result = route(request, 2);
    assertThat(result.estimate().swaps()).isZero();
    assertThat(result.provenOptimal()).isTrue();
  }

  @Test
  void keepsSpectatorsAwayFromCrosstalk() {
    List<Coupler> couplers =
        List.of(coupler(0, 1, 0.001), coupler(1, 2, 0.001), coupler(2, 3, 0.01));
    Circuit circuit =
        circuit(3, gate("cx", 0, 1), gate("cx", 1, 2), measure(0, 0), measure(1, 1), measure(2, 2));
    Device leaky =
        new Device(
            Collections.nCopies(4, Site.TYPICAL),
            couplers,
            List.of(new Crosstalk(0, 1, 2, 0.2), new Crosstalk(1, 2, 0, 0.2)));
    assertThat(route(Samples.device(4, couplers), circuit, null).plan().initialLayout())
        .containsExactlyInAnyOrder(0, 1, 2);
    Result result = route(leaky, circuit, null);
    assertThat(result.plan().initialLayout()).containsExactlyInAnyOrder(1, 2, 3);
    assertThat(result.estimate().part(LossPart.CROSSTALK)).isZero();
  }

  @Test
  void goesRoundAVeryNoisyCoupler() {
    Device triangle =
        Samples.device(3, List.of(coupler(0, 1, 0.003), coupler(1, 2, 0.003), coupler(0, 2, 0.5)));
    assertThat(route(triangle, TRIANGLE, null).estimate().loss()).isLessThan(0.05);
  }

  @Test
  void usesDeadCouplersOnlyWhenTheCircuitCannotFitOtherwise() {
    Device cut =
        Samples.device(4, List.of(coupler(0, 1, 0.01), coupler(1, 2, 1), coupler(2, 3, 0.01)));
    assertThat(route(cut, circuit(4, gate("cx", 0, 3), gate("cx", 1, 2)), null).estimate().loss())
        .isLessThan(0.1);
    assertThat(route(cut, TRIANGLE, null).plan().couplers(TRIANGLE, cut))
        .filteredOn(Coupler::isDead)
        .containsExactly(coupler(1, 2, 1));
  }

  @Test
  void refusesAGroupThatFitsNoPartWithBothSizes() {
    Device split = Samples.device(4, List.of(coupler(0, 1, 0.01), coupler(2, 3, 0.01)));
    assertThatThrownBy(() -> route(split, TRIANGLE, null))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("3 qubits interact", "has 2");
    assertThatThrownBy(() -> route(split, circuit(2, gate("cx", 0, 1)), new int[] {0, 3}))
        .hasMessageContainingAll("initial_layout", "0 and 3");
  }

  @Test
  void aTimeLimitThatHasAlreadyPassedStillGivesAPlan() {
    for (Circuit circuit :
        List.of(Samples.qaoa(14, 0.5, 3), Samples.randomCircuit(14, 200, new Random(0)))) {
      Request request =
          new Request(Samples.grid(4, 4), circuit, null, Effort.THOROUGH, Objective.LOSS, 0, true);
      try (Router router = new Router(2, new SearchCache(0))) {
        assertThat(router.route(request, new StopCondition(1e-9)).stopReason())
            .isEqualTo(StopReason.TIME_LIMIT);
      }
    }
  }

  @Test
  void theCallersLayersCannotMakeAPlanWrong() {
    Circuit source = Samples.randomCircuit(6, 60, new Random(3));
    List<int[]> backwards = IntStream.range(0, 60).mapToObj(i -> new int[] {59 - i}).toList();
    Result result = route(Samples.line(6), source.with(source.operations(), backwards), null);
    assertThat(result.plan().steps()).hasSizeGreaterThanOrEqualTo(60);
  }
}
