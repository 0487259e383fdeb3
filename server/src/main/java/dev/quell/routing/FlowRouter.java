package dev.quell.routing;

import dev.quell.circuit.Circuit;
import dev.quell.cost.Objective;
import dev.quell.routing.Result.StopReason;
import dev.quell.routing.flow.Expander;
import dev.quell.routing.flow.FlowEstimate;
import dev.quell.routing.flow.Outline;
import dev.quell.routing.plan.Effort;
import dev.quell.routing.plan.Plan;
import dev.quell.routing.plan.StopCondition;
import dev.quell.routing.verify.Verifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Routes a circuit with control flow. Every body ends in the layout that it began with.
 *
 * <p>Method: route an {@link Outline} in which each body's pairs must meet, so that the layout
 * suits the bodies and their swaps run outside them, where they need no undoing. If that takes
 * swaps, also route, from the same start, an outline that asks only for each body's first pair.
 * Each body is then routed from where it stands. The better plan wins, with a swap in a loop
 * counted for every run.
 */
final class FlowRouter {
  /** A body with fewer operations gets the least effort: a circuit may have thousands of them. */
  private static final int SMALL_BODY = 30;

  private record Attempt(Plan plan, FlowEstimate estimate, Result outline) {}

  private final FlatRouter flat;
  private final Request request;
  private final StopCondition stop;
  private final List<Attempt> attempts = new ArrayList<>();

  FlowRouter(FlatRouter flat, Request request, StopCondition stop) {
    this.flat = flat;
    this.request = request;
    this.stop = stop;
  }

  Result route() {
    Outline full = Outline.withEveryPair(request.circuit());
    Outline brief = Outline.withFirstPair(request.circuit());
    boolean differ = brief.circuit().operations().size() < full.circuit().operations().size();
    for (Effort effort : Effort.values()) {
      if (effort.compareTo(request.effort()) <= 0 && (attempts.isEmpty() || !stop.outOfTime())) {
        Attempt first = attempt(full, request.initialLayout(), effort);
        if (differ && first.outline.estimate().swaps() > 0 && !stop.outOfTime()) {
          attempt(brief, first.plan.initialLayout(), effort);
        }
      }
    }
    Attempt best =
        Collections.min(
            attempts,
            Comparator.comparing(a -> a.estimate.withLoops(), request.objective().ranking()));
    Verifier.verify(
        request.circuit(),
        request.device().graph(),
        request.initialLayout(),
        request.resynthesis(),
        best.plan,
        stop::checkCancelled);
    return new Result(
        best.plan,
        best.estimate.once(),
        stop.timedOut() ? StopReason.TIME_LIMIT : best.outline.stopReason(),
        request.objective() == Objective.SWAPS && best.estimate.once().swaps() == 0,
        best.estimate.deadCouplers(),
        best.outline.allocation());
  }

  private Attempt attempt(Outline outline, int @Nullable [] start, Effort effort) {
    Result routed = routeFlat(request.forPart(outline.circuit(), start, effort, request.tap()));
    Plan plan =
        new Expander(request.device(), (body, entry) -> routeBody(body, entry, effort), stop)
            .expand(outline, routed.plan());
    FlowEstimate estimate =
        FlowEstimate.of(request.device(), request.circuit(), plan, request.resynthesis(), stop);
    attempts.add(new Attempt(plan, estimate, routed));
    return attempts.get(attempts.size() - 1);
  }

  private Plan routeBody(Circuit body, int[] entry, Effort effort) {
    Effort own = body.operations().size() < SMALL_BODY ? Effort.FAST : effort;
    return routeFlat(request.forPart(body, entry, own, null)).plan();
  }

  /** Without merging, which would keep the verifier from proving the whole plan in one piece. */
  private Result routeFlat(Request part) {
    return flat.route(part, false, stop.forAnotherPlan());
  }
}
