package dev.quell.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.device.Coupler;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Halving.Batch;
import dev.quell.work.TrialRunner;
import java.math.RoundingMode;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HalvingTest {
  /** One gate on a coupler of a line. The higher the coupler, the noisier. */
  private record Placed(RouteCandidate candidate, int coupler) implements Population.Member {}

  @Test
  void eachGenerationHasHalfTheTrialsAndTheSameWork() {
    Halving halving = new Halving(1024, 0.25, 1, 1);
    assertThat(halving.starts()).isEqualTo(new Batch(32, 8));
    assertThat(halving.generations(4, 8, RoundingMode.HALF_UP))
        .containsExactly(new Batch(8, 24), new Batch(4, 48), new Batch(2, 96), new Batch(2, 96));
  }

  @Test
  void littleWorkPaysForFewerGenerationsButAlwaysOne() {
    assertThat(new Halving(8, 0.5, 1, 1).generations(4, 8, RoundingMode.FLOOR)).hasSize(2);
    assertThat(new Halving(1, 0.5, 1, 100).generations(4, 8, RoundingMode.FLOOR))
        .containsExactly(new Batch(2, 0.25));
  }

  @Test
  void onlyTheBestDistinctMembersAreKeptAndBred() {
    List<Coupler> couplers =
        IntStream.range(0, 9).mapToObj(s -> new Coupler(s, s + 1, 0.001 * (s + 1), 1e-7)).toList();
    Problem problem =
        Samples.problem(Samples.device(10, couplers), Samples.circuit(2, Samples.gate("cx", 0, 1)));
    try (TrialRunner runner = new TrialRunner(2)) {
      Setting setting = new Setting(problem, runner, 0);
      Population<Placed> members =
          new Population<>(setting, new SplittableRandom(0), 3, (a, b) -> a.coupler == b.coupler);
      int[] starts = {8, 4, -1, 7, 4, 6};
      members.start(
          new Batch(6, 1), (i, work, random) -> starts[i] < 0 ? null : placed(setting, starts[i]));
      assertThat(members.best(9)).extracting(Placed::coupler).containsExactly(4, 6, 7);
      members.breed(new Batch(2, 1), (parent, work, random) -> placed(setting, parent.coupler - 1));
      assertThat(members.best(9)).extracting(Placed::coupler).containsExactly(3, 4, 5);
      members.improve(2, (member, random) -> placed(setting, 4 - member.coupler));
      assertThat(members.best(9)).extracting(Placed::coupler).containsExactly(0, 1, 5);
    }
  }

  private static Placed placed(Setting setting, int coupler) {
    int[] order = Orders.source(setting.problem().blocks());
    Route route = new Route(new int[] {coupler, coupler + 1}, order, Layout.empty(order.length));
    return new Placed(setting.pricer().tidyAndPrice("test", route), coupler);
  }
}
