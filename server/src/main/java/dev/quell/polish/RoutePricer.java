package dev.quell.polish;

import dev.quell.cost.Estimate;
import dev.quell.cost.Schedule;
import dev.quell.plan.Ends;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.RouteEstimator;

/** Completes a route so that the device can run it, and prices it. Thread-safe. */
public final class RoutePricer {
  private final Problem problem;
  private final RouteEstimator estimator;
  private final IdlePlacer idlePlacer;
  private final Detours detours;
  private final EndSwaps endSwaps;

  public RoutePricer(Problem problem) {
    this.problem = problem;
    estimator = new RouteEstimator(problem);
    idlePlacer = new IdlePlacer(problem);
    detours = new Detours(problem);
    endSwaps = new EndSwaps(problem);
  }

  Problem problem() {
    return problem;
  }

  Schedule schedule(Route route) {
    return estimator.schedule(route);
  }

  /**
   * For a route as a search found it. Its swaps may not have their lowest prices yet, and it need
   * not meet the pins.
   */
  public RouteCandidate tidyAndPrice(String search, Route route) {
    Route pinned = endSwaps.addTo(route);
    if (pinned == null) {
      return new RouteCandidate(search, anyhowComplete(route), Estimate.IMPOSSIBLE);
    }
    RouteCandidate candidate = price(search, Tidier.tidy(problem, pinned));
    problem.stop().planFound();
    return candidate;
  }

  /** The route as it would be if no qubit were pinned. */
  public Route withoutEndSwaps(Route route) {
    return Tidier.tidy(problem.withEnds(Ends.FREE), route);
  }

  /** The route must meet the pins. */
  RouteCandidate price(String search, Route route) {
    problem.stop().checkCancelled();
    Route placed = idlePlacer.complete(route);
    Route complete = detours.addTo(placed);
    if (complete != null && !meetsExit(complete)) {
      // The last detour is not undone.
      Route closed = endSwaps.closed(complete, problem.ends().exit());
      complete = closed == null ? null : detours.addTo(closed);
    }
    return complete == null || !meetsExit(complete)
        ? new RouteCandidate(search, placed, Estimate.IMPOSSIBLE)
        : new RouteCandidate(search, complete, estimator.estimate(complete));
  }

  private Route anyhowComplete(Route route) {
    return new IdlePlacer(problem.withEnds(Ends.FREE)).complete(route);
  }

  private boolean meetsExit(Route route) {
    Pins exit = problem.ends().exit();
    return exit.isEmpty() || exit.areMetBy(route.end(problem.graph()));
  }
}
