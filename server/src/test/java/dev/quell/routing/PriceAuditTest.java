package dev.quell.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Lists;
import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.plan.Candidate;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.plan.Source;
import dev.quell.pricing.Pricer;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.search.Finalist;
import dev.quell.search.Portfolio;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Holds the searches' own prices against the pricer's for the plans that they write. */
class PriceAuditTest {
  private static final Device GRID = Samples.grid(3, 3);

  private record Prices(boolean rewrites, Estimate own, Estimate ofPlan, Estimate asWritten) {}

  private static Request request(Circuit circuit, boolean resynthesis) {
    return new Request(
        GRID,
        circuit,
        null,
        Effort.FAST,
        Objective.LOSS,
        0,
        Translation.toCx(resynthesis),
        true,
        null);
  }

  private static Estimate price(Request request, Plan plan) {
    return Pricer.price(
        new LossModel(GRID), request.circuit(), plan, request.translation(), () -> {});
  }

  private static List<Prices> finalists(Request request) {
    StopCondition stop = StopCondition.unlimited();
    Source source = new Source(request.circuit(), request.translation(), () -> {});
    Problem problem = Problem.of(GRID, source.blocks(), Objective.LOSS, null, stop);
    List<Prices> prices = new ArrayList<>();
    try (TrialRunner runner = new TrialRunner(1)) {
      Portfolio portfolio =
          new Portfolio(problem, runner, 0, new Searches(request, source, stop).all());
      for (Finalist finalist : portfolio.search(Effort.FAST).finalists()) {
        Candidate candidate = finalist.candidate();
        Plan plan = candidate.write(source, problem.graph(), () -> {}).plan();
        Estimate asWritten = price(request(request.circuit(), false), plan);
        prices.add(
            new Prices(finalist.rewrites(), candidate.estimate(), price(request, plan), asWritten));
      }
    }
    return prices;
  }

  /** Rotations about products of three or four Paulis, each written as a ladder. */
  private static Circuit rotations(int width, Random random) {
    List<Operation> operations = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      int[] on = random.ints(0, width).distinct().limit(random.nextInt(3, 5)).toArray();
      List<Operation> ladder = new ArrayList<>();
      IntStream.of(on)
          .filter(q -> random.nextBoolean())
          .forEach(q -> ladder.add(Samples.gate("h", q)));
      IntStream.range(1, on.length).forEach(k -> ladder.add(Samples.gate("cx", on[k - 1], on[k])));
      operations.addAll(ladder);
      operations.add(Samples.rotation("rz", random.nextDouble(0.1, 1), on[on.length - 1]));
      operations.addAll(Lists.reverse(ladder));
    }
    IntStream.range(0, width).forEach(q -> operations.add(Samples.measure(q, q)));
    return new Circuit(width, width, operations);
  }

  @Property(tries = 40, seed = "1")
  void aRouteCostsWhatItsSearchSaid(@ForAll long seed, @ForAll boolean resynthesis) {
    Circuit circuit = Samples.randomCircuit(7, 80, new Random(seed));
    Prices route = finalists(request(circuit, resynthesis)).get(0);
    assertThat(route.own.swaps()).isEqualTo(route.ofPlan.swaps());
    // Only resynthesis can merge gates across the edges of the search's blocks.
    assertThat(route.own.loss())
        .isCloseTo(route.ofPlan.loss(), withinPercentage(resynthesis ? 5 : 0.1));
  }

  @Property(tries = 20, seed = "1")
  void aRewritingCostsWhatItsSearchSaid(@ForAll long seed) {
    List<Prices> all = finalists(request(rotations(6, new Random(seed)), true));
    Prices rewriting = all.stream().filter(Prices::rewrites).findFirst().orElseThrow();
    assertThat(rewriting.own.gates()).isEqualTo(rewriting.asWritten.gates());
    assertThat(rewriting.own.loss()).isCloseTo(rewriting.asWritten.loss(), withinPercentage(1));
    // Resynthesis may find a shorter way for a few gates in a row on one coupler.
    assertThat(rewriting.ofPlan.gates())
        .isBetween(rewriting.own.gates() - 1, rewriting.own.gates());
  }

  @Test
  void aBasisChangeDoesNotEndARunThatIsResynthesised() {
    Circuit circuit = Samples.circuit(2, Samples.gate("cx", 0, 1), Samples.gate("cx", 0, 1));
    List<Plan.Step> steps =
        List.of(
            new Plan.Apply(0, 0, 1), new Plan.BasisChange(0, 0, 0.3, 0), new Plan.Apply(1, 0, 1));
    Plan plan = new Plan(new int[] {0, 1}, new int[] {0, 1}, steps);
    assertThat(price(request(circuit, true), plan).gates()).isZero();
  }

  @Property(tries = 10, seed = "1")
  void theEstimateOfAResultIsThePricers(@ForAll long seed) {
    Request request = request(rotations(5, new Random(seed)), true);
    try (Router router = new Router(1, new SearchCache(0))) {
      Result result = router.route(request, StopCondition.unlimited());
      assertThat(result.estimate()).isEqualTo(price(request, result.plan()));
    }
  }
}
