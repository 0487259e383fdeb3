package dev.quell.search;

import dev.quell.cost.Estimate;
import dev.quell.cost.Objective;
import dev.quell.plan.Candidate;
import java.util.Comparator;
import java.util.List;

/**
 * A candidate that may become the answer.
 *
 * @param rewrites whether it replaces gates, and so must beat the best route by its margin
 * @param estimate the search's own, until it is {@link #priced}
 */
public record Finalist(Candidate candidate, boolean rewrites, Estimate estimate) {
  public static Finalist route(Candidate candidate) {
    return new Finalist(candidate, false, candidate.estimate());
  }

  public static Finalist rewriting(Candidate candidate) {
    return new Finalist(candidate, true, candidate.estimate());
  }

  public Finalist priced(Estimate price) {
    return new Finalist(candidate, rewrites, price);
  }

  /** Its value times its margin, which is what a route is compared with. */
  public double valueWithMargin(Objective objective) {
    return objective.value(estimate) * candidate.margin();
  }

  /**
   * The best of the routes, and of those rewritings that beat every route by their margin. The
   * first wins a tie. There must be a finalist.
   */
  public static Finalist winner(List<Finalist> finalists, Objective objective) {
    double bar =
        finalists.stream()
            .filter(finalist -> !finalist.rewrites)
            .mapToDouble(route -> route.valueWithMargin(objective))
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    return finalists.stream()
        .filter(finalist -> !finalist.rewrites || finalist.valueWithMargin(objective) < bar)
        .min(Comparator.comparing(Finalist::estimate, objective.ranking()))
        .orElse(finalists.get(0));
  }
}
