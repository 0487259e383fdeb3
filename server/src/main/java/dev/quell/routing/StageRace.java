package dev.quell.routing;

import dev.quell.InvalidInputException;
import dev.quell.cost.Objective;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.plan.Ends;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.simplify.Simplified;
import dev.quell.simplify.Simplifier;
import dev.quell.states.LeadingClifford;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best plan for a circuit, or for what some stages make of it, under one time limit.
 *
 * <p>Method: each is routed at the fast effort, unless it is sure to lead. The best simplified one
 * gets the full effort if it leads, and so does the circuit itself unless it is too far behind to
 * catch up. An estimated infidelity counts as loss.
 */
final class StageRace {
  /** With a smaller share of the gates, a lone entrant gets the full effort without a heat. */
  private static final double SURE = 0.85;

  /** A smaller lead at the fast effort is as likely to be luck. */
  private static final double LEAD = 1.05;

  /**
   * The circuit itself drops out if it is behind by both: at the fast effort, and after the full.
   */
  private static final double BEHIND_AT_FIRST = 1.15;

  private static final double BEHIND_AT_LAST = 1.4;

  /** A result that is yet to be verified. */
  record Attempt(Result result, Derivation derivation, double margin) {}

  /** Routes the circuit that a chain ends with. */
  interface Attempter {
    Attempt attempt(Request request, Chain chain, StopCondition stop);
  }

  private record Run(Simplified entrant, Effort effort, Attempt attempt, double value) {}

  private static final Comparator<Run> RANKING =
      Comparator.comparingDouble(Run::value)
          .thenComparingDouble(run -> run.attempt.result().estimate().loss());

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

  /** The best of {@code starts} stands for the circuit itself. */
  Attempt run(List<Simplified> starts) {
    // The paper's method does not repeat a lower effort's work, so a heat would tell little.
    boolean hasHeat = request.effort() != Effort.FAST && request.tap() == null;
    Effort first = hasHeat ? Effort.FAST : request.effort();
    Simplified plain = starts.size() == 1 ? starts.get(0) : bestOf(starts, first);
    List<Simplified> entrants =
        new Simplifier(request.promise(), request.device(), request.mayRewrite(), stop)
            .entrants(plain);
    if (entrants.isEmpty() && leadingClifford(plain) == null) {
      enter(plain, request.effort(), 1);
      return winner();
    }
    for (int i = 0; i < entrants.size(); i++) {
      Simplified entrant = entrants.get(i);
      boolean isSure =
          entrants.size() == 1 && entrant.twoQubitGates() < SURE * plain.twoQubitGates();
      enter(entrant, isSure ? request.effort() : first, entrants.size() + 1 - i);
    }
    double plainValue = enter(plain, first, 1);
    remakeState(best());
    if (hasHeat) {
      finish(
          runs.stream().filter(run -> !run.entrant.equals(plain)).min(RANKING).orElse(null),
          plain,
          plainValue);
    }
    return winner();
  }

  private Attempt winner() {
    Run winner = best();
    Result result = winner.attempt.result().with(winner.entrant.savings());
    return new Attempt(
        timedOut ? result.cutShort() : result,
        winner.attempt.derivation(),
        winner.attempt.margin());
  }

  private Simplified bestOf(List<Simplified> starts, Effort effort) {
    for (int i = 0; i < starts.size(); i++) {
      enter(starts.get(i), effort, starts.size() + 1 - i);
    }
    Simplified best = best().entrant;
    runs.removeIf(run -> !run.entrant.equals(best));
    return best;
  }

  private @Nullable LeadingClifford leadingClifford(Simplified entrant) {
    return request.promise().onlyResults() && request.mayRewrite() && !stop.outOfTime()
        ? LeadingClifford.of(entrant.circuit(), stop::checkCancelled)
        : null;
  }

  /**
   * Enters a run's circuit with its first state made for the chip, at each effort while that pays.
   */
  private void remakeState(Run base) {
    LeadingClifford leading = leadingClifford(base.entrant);
    if (leading == null) {
      return;
    }
    StateMaker maker =
        new StateMaker(
            request, base.entrant, leading, base.attempt.result().plan().initialLayout());
    double value = Double.POSITIVE_INFINITY;
    for (Effort effort : EnumSet.range(Effort.FAST, request.effort())) {
      boolean alone = BEHIND_AT_LAST * value < base.value;
      if (effort == Effort.FAST || (value < BEHIND_AT_FIRST * base.value && !stop.outOfTime())) {
        value = Math.min(value, enter(maker.remade(effort, alone, stop.share(3)), Effort.FAST, 2));
      }
    }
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
    for (Run run : runs) {
      if (run.entrant.equals(entrant) && run.effort == effort) {
        return run.value;
      }
    }
    if (stop.outOfTime() && !runs.isEmpty()) {
      timedOut = true;
      return Double.POSITIVE_INFINITY;
    }
    try {
      Request own =
          entrant.sites().isEmpty()
              ? request
              : request.withEnds(new Ends(entrant.sites(), request.ends().exit()));
      Attempt attempt = router.attempt(own.at(effort), entrant.chain(), stop.share(sharers));
      timedOut |= attempt.result().stopReason() == Result.StopReason.TIME_LIMIT;
      double value = request.objective().value(attempt.result().estimate());
      value += request.objective() == Objective.LOSS ? entrant.savings().infidelity() : 0;
      runs.add(0, new Run(entrant, effort, attempt, value));
      return value;
    } catch (InvalidInputException misfit) {
      refusal = misfit;
      return Double.POSITIVE_INFINITY;
    }
  }

  /** The latest run wins a tie. Throws the last refusal if nothing has fitted. */
  private Run best() {
    if (runs.isEmpty()) {
      throw Objects.requireNonNull(refusal);
    }
    return Collections.min(runs, RANKING);
  }
}
