package dev.quell.routing;

import dev.quell.InvalidInputException;
import dev.quell.cost.Objective;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.simplify.Simplified;
import dev.quell.simplify.Simplifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best plan for a circuit, or for what some stages make of it, under one time limit.
 *
 * <p>Method: each is routed at the fast effort. The best simplified one gets the full effort if it
 * leads, and so does the circuit itself unless it is too far behind to catch up. An estimated
 * infidelity counts as loss.
 */
final class StageRace {
  /** A smaller lead at the fast effort is as likely to be luck. */
  private static final double LEAD = 1.05;

  /**
   * The circuit itself drops out if it is behind by both: at the fast effort, and after the full.
   */
  private static final double BEHIND_AT_FIRST = 1.15;

  private static final double BEHIND_AT_LAST = 1.4;

  /** A result that is yet to be verified. */
  record Attempt(Result result, Derivation derivation) {}

  /** Routes the circuit that a chain ends with. */
  interface Attempter {
    Attempt attempt(Request request, Chain chain, StopCondition stop);
  }

  private record Run(Simplified entrant, Attempt attempt, double value) {}

  private final Request request;
  private final Attempter router;
  private final StopCondition stop;
  private final List<Run> runs = new ArrayList<>();
  private @Nullable InvalidInputException refusal;
  private boolean timedOut;

  StageRace(Request request, Attempter router, StopCondition stop) {
    this.request = request;
    this.router = router;
    this.stop = stop;
  }

  Attempt run() {
    List<Simplified> entrants =
        new Simplifier(request.promise(), request.device(), request.mayRewrite(), stop)
            .entrants(request.circuit());
    Simplified plain = new Simplified(request.circuit());
    if (entrants.isEmpty()) {
      return router.attempt(request, plain.chain(), stop);
    }
    // The paper's method does not repeat a lower effort's work, so a heat would tell little.
    boolean hasHeat = request.effort() != Effort.FAST && request.tap() == null;
    Effort first = hasHeat ? Effort.FAST : request.effort();
    for (int i = 0; i < entrants.size(); i++) {
      enter(entrants.get(i), first, entrants.size() + 1 - i);
    }
    Run leader = runs.isEmpty() ? null : best();
    double plainValue = enter(plain, first, 1);
    if (runs.isEmpty()) {
      throw Objects.requireNonNull(refusal);
    }
    if (hasHeat) {
      finish(leader, plain, plainValue);
    }
    Run winner = best();
    Result result = winner.attempt.result().with(winner.entrant.savings());
    return new Attempt(timedOut ? result.cutShort() : result, winner.attempt.derivation());
  }

  private void finish(@Nullable Run leader, Simplified plain, double plainValue) {
    if (leader != null && LEAD * leader.value < plainValue) {
      boolean isClear = BEHIND_AT_FIRST * leader.value < plainValue;
      double value = enter(leader.entrant, request.effort(), isClear ? 1 : 2);
      if (isClear && BEHIND_AT_LAST * value < plainValue) {
        return;
      }
    }
    enter(plain, request.effort(), 1);
  }

  /** Returns its value, which is infinite if it does not fit or time has run out. */
  private double enter(Simplified entrant, Effort effort, int sharers) {
    if (stop.outOfTime() && !runs.isEmpty()) {
      timedOut = true;
      return Double.POSITIVE_INFINITY;
    }
    try {
      Attempt attempt = router.attempt(request.at(effort), entrant.chain(), stop.share(sharers));
      timedOut |= attempt.result().stopReason() == Result.StopReason.TIME_LIMIT;
      double value = request.objective().value(attempt.result().estimate());
      value += request.objective() == Objective.LOSS ? entrant.savings().infidelity() : 0;
      runs.add(0, new Run(entrant, attempt, value));
      return value;
    } catch (InvalidInputException misfit) {
      refusal = misfit;
      return Double.POSITIVE_INFINITY;
    }
  }

  /** The latest run wins a tie. */
  private Run best() {
    return Collections.min(
        runs,
        Comparator.comparingDouble(Run::value)
            .thenComparingDouble(run -> run.attempt.result().estimate().loss()));
  }
}
