package dev.quell.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.device.Coupler;
import dev.quell.polish.RoutePricer;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeadroomTest {
  private static final Circuit PAIR =
      Samples.circuit(2, Samples.gate("cx", 0, 1), Samples.measure(0, 0), Samples.measure(1, 1));

  private static double share(Problem problem, int... sites) {
    int[] order = Orders.source(problem.blocks());
    Route route = new Route(sites, order, Layout.empty(order.length));
    return Headroom.share(problem, new RoutePricer(problem).tidyAndPrice("", route).estimate());
  }

  @Test
  void onlyARouteThatCouldBeQuieterIsWorthMoreWork() {
    Problem problem =
        Samples.problem(
            Samples.device(
                3, List.of(new Coupler(0, 1, 0.002, 1e-7), new Coupler(1, 2, 0.1, 1e-7))),
            PAIR);
    assertThat(share(problem, 0, 1)).isLessThan(0.05);
    assertThat(share(problem, 1, 2)).isEqualTo(1);
  }
}
