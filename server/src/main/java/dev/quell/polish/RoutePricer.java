package dev.quell.polish;

import dev.quell.cost.Estimate;
import dev.quell.cost.Schedule;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.RouteEstimator;

/** Completes a route so that the device can run it, and prices it. Thread-safe. */
public final class RoutePricer {
  private final Problem problem;
  private final RouteEstimator estimator;
  private final IdlePlacer idlePlacer;
  private final Detours detours;

  public RoutePricer(Problem problem) {
    this.problem = problem;
    estimator = new RouteEstimator(problem);
    idlePlacer = new IdlePlacer(problem);
    detours = new Detours(problem);
  }

  Problem problem() {
    return problem;
  }

  Schedule schedule(Route route) {
    return estimator.schedule(route);
  }

  /** For a route as a search found it, whose swaps may not have their lowest prices yet. */
  public RouteCandidate tidyAndPrice(String search, Route route) {
    RouteCandidate candidate = price(search, Tidier.tidy(problem, route));
    problem.stop().planFound();
    return candidate;
  }

  RouteCandidate price(String search, Route route) {
    problem.stop().checkCancelled();
    Route placed = idlePlacer.complete(route);
    Route complete = detours.addTo(placed);
    return complete == null
        ? new RouteCandidate(search, placed, Estimate.IMPOSSIBLE)
        : new RouteCandidate(search, complete, estimator.estimate(complete));
  }
}
