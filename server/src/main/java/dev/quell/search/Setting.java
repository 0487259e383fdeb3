package dev.quell.search;

import dev.quell.plan.Problem;
import dev.quell.polish.RoutePricer;
import dev.quell.work.TrialRunner;
import java.util.SplittableRandom;

/** What a search is made from. It is the same for all the searches and turns of a portfolio. */
public record Setting(Problem problem, RoutePricer pricer, TrialRunner runner, long seed) {
  public Setting(Problem problem, TrialRunner runner, long seed) {
    this(problem, new RoutePricer(problem), runner, seed);
  }

  /** A new stream, which depends on nothing but the seed and the name. */
  public SplittableRandom ownRandom(String name) {
    return new SplittableRandom(seed + name.hashCode());
  }
}
