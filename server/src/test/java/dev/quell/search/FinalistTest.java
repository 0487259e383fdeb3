package dev.quell.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import com.google.common.primitives.ImmutableDoubleArray;
import dev.quell.Samples;
import dev.quell.cost.Estimate;
import dev.quell.cost.Objective;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Candidate;
import dev.quell.plan.Derivation;
import dev.quell.plan.Problem;
import dev.quell.plan.Source;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FinalistTest {
  /** A candidate that is nothing but its price. */
  private record Priced(double loss, double margin) implements Candidate {
    @Override
    public String search() {
      return "priced";
    }

    @Override
    public Estimate estimate() {
      return new Estimate(loss, ImmutableDoubleArray.of(loss), 0, 0, 0, 0, 0, null);
    }

    @Override
    public int bytes() {
      return 0;
    }

    @Override
    public Candidate polished(Problem problem, double work, SplittableRandom random) {
      return this;
    }

    @Override
    public Derivation write(Source source, CouplingGraph graph, Runnable checkCancelled) {
      throw new UnsupportedOperationException();
    }
  }

  private record Scripted(boolean rewrites, Map<Effort, Priced> finds) implements Search {
    @Override
    public boolean suits(Turn turn) {
      return finds.containsKey(turn.effort());
    }

    @Override
    public Findings take(Turn turn, SplittableRandom random) {
      return new Findings.Plain(List.of(Objects.requireNonNull(finds.get(turn.effort()))));
    }
  }

  @Test
  void aRewritingMustBeatTheFinalRouteByItsMargin() {
    Priced early = new Priced(1.2, 1);
    Priced late = new Priced(1.05, 1);
    Priced rewritten = new Priced(1, 1.1);
    List<Search.Factory> searches =
        List.of(
            setting -> new Scripted(false, Map.of(Effort.FAST, early, Effort.DEFAULT, late)),
            setting -> new Scripted(true, Map.of(Effort.FAST, rewritten)));
    Problem problem = Samples.problem(Samples.line(4), Samples.qaoa(4, 1, 1));
    try (TrialRunner runner = new TrialRunner(1)) {
      var fast = new Portfolio(problem, runner, 0, searches).search(Effort.FAST).finalists();
      assertSame(rewritten, Finalist.winner(fast, Objective.LOSS).candidate());
      var usual = new Portfolio(problem, runner, 0, searches).search(Effort.DEFAULT).finalists();
      assertEquals(
          List.of(Finalist.route(late), Finalist.route(early), Finalist.rewriting(rewritten)),
          usual);
      assertSame(late, Finalist.winner(usual, Objective.LOSS).candidate());
    }
  }

  @Test
  void theWinnerFollowsTheNewPrices() {
    Finalist route = Finalist.route(new Priced(1, 1));
    Finalist rewriting = Finalist.rewriting(new Priced(0.95, 1.1));
    assertSame(route, Finalist.winner(List.of(route, rewriting), Objective.LOSS));
    Finalist dearer = route.priced(new Priced(1.05, 1).estimate());
    assertSame(rewriting, Finalist.winner(List.of(dearer, rewriting), Objective.LOSS));
  }
}
