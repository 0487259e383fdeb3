package dev.quell.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.plan.Ends;
import dev.quell.plan.Promise;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.highs.HighsSolver;
import dev.quell.work.Effort;
import dev.quell.work.Knob;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The router verifies each plan itself, and throws if one is wrong. */
class TunedRoutingTest {
  private static Result route(
      Circuit circuit, Tuning tuning, @Nullable TapSettings tap, SearchCache cache) {
    Request request =
        new Request(
            Samples.grid(4, 4),
            circuit,
            Ends.FREE,
            tap == null ? Effort.DEFAULT : Effort.FAST,
            Objective.LOSS,
            0,
            Translation.toCx(true),
            tap == null,
            tap,
            tuning,
            Promise.OPERATOR);
    try (Router router = new Router(1, cache)) {
      return router.route(request, StopCondition.unlimited());
    }
  }

  private static Tuning extreme(Random random) {
    Tuning tuning = Tuning.USUAL;
    for (Knob knob : Knob.values()) {
      tuning = tuning.with(knob, random.nextBoolean() ? knob.least : knob.most);
    }
    return tuning;
  }

  @Test
  void theEndsOfTheRangesStillGiveRightPlans() {
    Random random = new Random(0);
    List<String> winners = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      Tuning tuning = extreme(random);
      for (Circuit circuit :
          List.of(
              Samples.randomCircuit(10, 60, random),
              Samples.qaoa(10, 0.5, 1 + i % 2),
              Samples.chain(14, i % 2 == 0),
              Samples.fourier(8),
              Samples.ladders(6, random))) {
        winners.add(route(circuit, tuning, null, new SearchCache(0)).search());
      }
    }
    TapSettings tap = new TapSettings(new HighsSolver(), 0.5, 10, true, 2, false);
    winners.add(route(Samples.qaoa(3, 1, 1), extreme(random), tap, new SearchCache(0)).search());
    assertThat(winners)
        .contains("beam", "mirror", "embedding", "parity_chain", "pauli_network", "tap");
  }

  @Test
  void theCacheTellsTuningsApart() {
    SearchCache cache = new SearchCache(1 << 20);
    for (double kept : new double[] {8, 9, 8}) {
      route(Samples.qaoa(5, 1, 1), Tuning.USUAL.with(Knob.BEAM_KEPT, kept), null, cache);
    }
    assertThat(List.of(cache.searches(), cache.hits())).containsExactly(2L, 1L);
  }
}
