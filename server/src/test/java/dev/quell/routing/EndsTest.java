package dev.quell.routing;

import static dev.quell.Samples.circuit;
import static dev.quell.Samples.gate;
import static dev.quell.plan.Layout.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.InvalidInputException;
import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.plan.Derivation;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Promise;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.highs.HighsSolver;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Plans whose entry or exit is pinned, in whole or in part. The router verifies each itself. */
class EndsTest {
  private static final Device GRID = Samples.grid(6, 6);

  /** The lines 0 to 3 and 4 to 6. */
  private static final Device TWO_LINES =
      Samples.device(
          7,
          IntStream.of(1, 2, 3, 5, 6).mapToObj(s -> new Coupler(s - 1, s, 0.005, 1e-7)).toList());

  private static Request request(
      Device device, Circuit circuit, Ends ends, boolean rewrite, @Nullable TapSettings tap) {
    return new Request(
        device,
        circuit,
        ends,
        Effort.FAST,
        Objective.LOSS,
        0,
        Translation.toCx(true),
        rewrite,
        tap,
        Tuning.USUAL,
        Promise.OPERATOR);
  }

  private static Result route(Request request, SearchCache cache) {
    try (Router router = new Router(1, cache)) {
      Result result = router.route(request, StopCondition.unlimited());
      assertThat(request.ends().entry().areMetBy(result.plan().initialLayout())).isTrue();
      assertThat(request.ends().exit().areMetBy(result.plan().finalLayout())).isTrue();
      return result;
    }
  }

  private static Result route(Request request) {
    return route(request, new SearchCache(0));
  }

  private static Result route(Device device, Circuit circuit, Ends ends) {
    return route(request(device, circuit, ends, false, null));
  }

  /** From qubits and their sites in turn. */
  private static int[] pins(int width, int... qubitsAndSites) {
    int[] sites = Layout.empty(width);
    for (int i = 0; i < qubitsAndSites.length; i += 2) {
      sites[qubitsAndSites[i]] = qubitsAndSites[i + 1];
    }
    return sites;
  }

  /** No qubit, a few, most or all. */
  private static int[] randomPins(int width, Device device, Random random) {
    List<Integer> sites = new ArrayList<>(IntStream.range(0, device.size()).boxed().toList());
    Collections.shuffle(sites, random);
    double share = new double[] {0, 0.25, 0.7, 1}[random.nextInt(4)];
    return IntStream.range(0, width)
        .map(q -> random.nextDouble() < share ? sites.get(q) : NONE)
        .toArray();
  }

  private static Ends randomEnds(int width, Device device, Random random) {
    return Ends.of(randomPins(width, device, random), randomPins(width, device, random));
  }

  /** With some idle qubits after the others. */
  private static Circuit widened(Circuit circuit, int width) {
    return new Circuit(width, width, circuit.operations());
  }

  @Property(tries = 300, seed = "1")
  void everyRouteMeetsItsEnds(@ForAll long seed) {
    Random random = new Random(seed);
    int active = random.nextInt(2, 15);
    int width = active + random.nextInt(3);
    Device device =
        random.nextBoolean()
            ? Samples.randomDevice(width + random.nextInt(4), random)
            : Samples.grid(4, 5);
    Circuit circuit =
        switch (random.nextInt(4)) {
          case 0 -> Samples.qaoa(active, random.nextDouble(1.2), random.nextInt(1, 4));
          case 1 -> Samples.chain(active, random.nextBoolean());
          default -> Samples.randomCircuit(active, random.nextInt(50), random);
        };
    Result result = route(device, widened(circuit, width), randomEnds(width, device, random));
    assertThat(result.estimate().loss()).isFinite();
  }

  @Test
  void rewrittenPlansMeetTheirEnds() {
    Random random = new Random(1);
    Device device = Samples.grid(3, 4);
    List<String> searches = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      Circuit circuit = widened(i % 2 == 0 ? Samples.fourier(7) : Samples.ladders(5, random), 9);
      Ends ends =
          i % 4 < 2 ? Ends.of(randomPins(9, device, random), null) : randomEnds(9, device, random);
      String search = route(request(device, circuit, ends, true, null)).search();
      searches.add(ends.areFree() ? "free" : search);
    }
    assertThat(searches).contains("pauli_network", "parity_chain");
  }

  @Property(tries = 12, seed = "1")
  void thePapersMethodMeetsItsEnds(@ForAll long seed) {
    Random random = new Random(seed);
    Device device = Samples.randomDevice(5 + random.nextInt(3), random);
    Circuit circuit =
        random.nextBoolean()
            ? Samples.qaoa(4, 0.7, random.nextInt(1, 4))
            : Samples.randomCircuit(4, 12, random);
    TapSettings tap = new TapSettings(new HighsSolver(), 0.5, 10, true, 2, false);
    Result result =
        route(request(device, widened(circuit, 5), randomEnds(5, device, random), false, tap));
    assertThat(result.allocation()).isNotNull();
  }

  @Test
  void pathsAndRingsFitAroundTheirPinsWithoutSwaps() {
    for (int length : new int[] {6, 20}) {
      for (boolean closed : new boolean[] {false, true}) {
        // The last qubit is idle, and in the way.
        int[] sites = pins(length + 1, 1, 14, 4, 22, length, 13);
        Circuit circuit = widened(Samples.chain(length, closed), length + 1);
        assertThat(route(GRID, circuit, Ends.of(sites, null)).estimate().swaps()).isZero();
        assertThat(route(GRID, circuit, Ends.of(null, sites)).estimate().swaps()).isZero();
      }
    }
  }

  @Test
  void onePinCostsAtMostTwoSwapsOnAnEvenDevice() {
    Circuit circuit = Samples.qaoa(8, 1, 1);
    int free = route(Samples.line(40), circuit, Ends.FREE).estimate().gates();
    for (Ends ends : List.of(Ends.of(pins(8, 3, 30), null), Ends.of(null, pins(8, 3, 30)))) {
      assertThat(route(Samples.line(40), circuit, ends).estimate().gates())
          .isLessThanOrEqualTo(free + 6);
    }
  }

  @Test
  void groupsGoToThePartsOfTheirPins() {
    Circuit circuit =
        circuit(7, gate("cx", 0, 1), gate("cx", 2, 3), gate("cx", 3, 4), gate("cx", 5, 6));
    Result result = route(TWO_LINES, circuit, Ends.of(pins(7, 0, 3, 3, 5), null));
    assertThat(result.estimate().swaps()).isZero();
    assertThat(result.plan().initialLayout()[1]).isEqualTo(2);
  }

  @Test
  void pinsThatCannotBeMetAreNamed() {
    Circuit path = widened(Samples.chain(4, false), 5);
    assertRefused(
        path,
        pins(5, 0, 0, 3, 6),
        null,
        "initial_layout: qubits 0 and 3 interact through others, but no couplers connect their sites 0 and 6");
    assertRefused(
        path,
        pins(5, 1, 5),
        null,
        "initial_layout: qubits [1] on sites [5] and those that they interact with need 4 connected sites, but there are only the 3 sites [4, 5, 6]");
    assertRefused(path, pins(5, 4, 1), null, "besides what the pinned qubits need");
    assertRefused(path, pins(5, 0, 1, 2, 1), null, "puts qubits 0 and 2 both on site 1");
    assertRefused(path, null, pins(5, 0, 7), "final_layout: puts qubit 0 on site 7");
    assertRefused(path, pins(5, 4, 5), pins(5, 4, 0), "qubit 4 must go from site 5 to site 0");
  }

  private static void assertRefused(
      Circuit circuit, int @Nullable [] entry, int @Nullable [] exit, String message) {
    assertThatThrownBy(() -> route(TWO_LINES, circuit, Ends.of(entry, exit)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theCacheTellsEndsApart() {
    SearchCache cache = new SearchCache(1 << 20);
    int[] sites = pins(5, 2, 30);
    for (Ends ends :
        List.of(Ends.FREE, Ends.of(sites, null), Ends.of(null, sites), Ends.of(null, sites))) {
      route(request(GRID, Samples.qaoa(5, 1, 1), ends, false, null), cache);
    }
    assertThat(List.of(cache.searches(), cache.hits())).containsExactly(3L, 1L);
  }

  /** The middle part is routed either first or last. */
  @Property(tries = 20, seed = "1")
  void plansForPartsJoinIntoOneForTheWhole(@ForAll long seed) {
    Random random = new Random(seed);
    Device device = Samples.grid(3, 3);
    List<Circuit> parts = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Circuit any = Samples.randomCircuit(7, 25, random);
      parts.add(
          any.with(
              any.operations().stream().filter(op -> !op.isMeasurement()).toList(), List.of()));
    }
    Plan[] plans = new Plan[3];
    if (random.nextBoolean()) {
      plans[1] = plan(device, parts.get(1), Ends.FREE);
      plans[0] = plan(device, parts.get(0), Ends.of(null, plans[1].initialLayout()));
      plans[2] = plan(device, parts.get(2), Ends.of(plans[1].finalLayout(), null));
    } else {
      plans[0] = plan(device, parts.get(0), Ends.FREE);
      plans[2] = plan(device, parts.get(2), Ends.FREE);
      plans[1] =
          plan(device, parts.get(1), Ends.of(plans[0].finalLayout(), plans[2].initialLayout()));
    }
    List<Operation> operations = new ArrayList<>();
    List<Plan.Step> steps = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      plans[i].steps().forEach(step -> steps.add(shifted(step, operations.size())));
      operations.addAll(parts.get(i).operations());
      // Without a barrier, the verifier would gather runs of gates across the cut.
      steps.add(new Plan.Apply(operations.size(), plans[i].finalLayout()));
      operations.add(Operation.on(Operation.Fence.BARRIER, IntStream.range(0, 7).toArray()));
    }
    Verifier.verify(
        unmerged(device, new Circuit(7, 7, operations), Ends.FREE).requirements(),
        new Derivation(new Plan(plans[0].initialLayout(), plans[2].finalLayout(), steps)),
        () -> {});
  }

  /** A plan with merged blocks has a proof of its own, which does not join. */
  private static Request unmerged(Device device, Circuit circuit, Ends ends) {
    return request(device, circuit, ends, false, null).on(device, Translation.toCx(false));
  }

  private static Plan plan(Device device, Circuit part, Ends ends) {
    return route(unmerged(device, part, ends)).plan();
  }

  private static Plan.Step shifted(Plan.Step step, int by) {
    if (step instanceof Plan.FusedSwap fused) {
      return new Plan.FusedSwap(fused.operation() + by, fused.fusion(), fused.sites());
    }
    return step instanceof Plan.Apply apply
        ? new Plan.Apply(apply.operation() + by, apply.sites())
        : step;
  }
}
