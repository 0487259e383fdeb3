package dev.quell.routing;

import dev.quell.InvalidInputException;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.plan.Derivation;
import dev.quell.pricing.Pricer;
import dev.quell.routing.request.Part;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.routing.windows.Joiner;
import dev.quell.routing.windows.Window;
import dev.quell.routing.windows.Windows;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best plan for a circuit, whole or in {@link Windows}, under one time limit.
 *
 * <p>Method: route it whole at the fast effort, and then in windows at each effort while those can
 * win. It gets the full effort whole too, unless the windows are too far ahead to catch.
 */
final class WindowRace {
  /** More effort does not make up for this factor. */
  private static final double TRAILING = 1.3;

  private final FlatRouter flat;
  private final Request request;
  private final Objective objective;
  private final StopCondition stop;
  private boolean timedOut;

  WindowRace(FlatRouter flat, Request request, StopCondition stop) {
    this.flat = flat;
    this.request = request;
    this.stop = stop;
    objective = request.objective();
  }

  Result run() {
    boolean mayCut = request.mayRewrite() && request.ends().exit().isEmpty();
    List<Window> windows = mayCut ? Windows.of(request.circuit()) : List.of();
    if (windows.isEmpty()) {
      return whole(request, stop);
    }
    Result whole = noted(whole(request.at(Effort.FAST), stop.share(2)));
    Part cut = inWindows(new Joiner(request, windows, this::window), whole);
    boolean isClear = cut != null && TRAILING * cut.value(objective) < value(whole);
    if (request.effort() != Effort.FAST && !isClear && !stop.outOfTime()) {
      Result again = noted(whole(request, stop.forAnotherPlan()));
      whole = value(whole) < value(again) ? whole : again;
    }
    Result best = whole;
    if (cut != null && cut.value(objective) < value(whole)) {
      best = cut.result();
      Verifier.verify(request.requirements(), new Derivation(best.plan()), stop::checkCancelled);
    }
    return timedOut || stop.timedOut() ? best.cutShort() : best;
  }

  /** Null unless some window is rewritten. */
  private @Nullable Part inWindows(Joiner joiner, Result whole) {
    Part best = null;
    for (Effort effort : EnumSet.range(Effort.FAST, request.effort())) {
      Part cut = stop.outOfTime() ? null : joined(joiner, whole, effort);
      if (cut == null) {
        break;
      }
      boolean rewrites = cut.result().plan().rewrites();
      if (rewrites && (best == null || cut.value(objective) < best.value(objective))) {
        best = cut;
      }
      if (cut.value(objective) > TRAILING * value(whole)
          || !(rewrites || Windows.hasLadder(request.circuit()))) {
        break;
      }
    }
    return best;
  }

  /** Null if a window does not fit where another has left the qubits. */
  private @Nullable Part joined(Joiner joiner, Result whole, Effort effort) {
    try {
      Part cut = joiner.join(whole.plan().initialLayout(), effort, stop.share(2));
      Result result = noted(cut.result());
      Estimate estimate =
          Pricer.price(
              new LossModel(request.device()),
              request.circuit(),
              result.plan(),
              request.translation(),
              stop::checkCancelled);
      return new Part(
          new Result(result.plan(), result.search(), estimate, result.stopReason(), false, null),
          cut.margin());
    } catch (InvalidInputException misfit) {
      return null;
    }
  }

  private double value(Result result) {
    return objective.value(result.estimate())
        + (objective == Objective.LOSS ? result.savings().infidelity() : 0);
  }

  private Result noted(Result result) {
    timedOut |= result.stopReason() == Result.StopReason.TIME_LIMIT;
    return result;
  }

  private Result whole(Request at, StopCondition own) {
    return at.circuit().hasControlFlow()
        ? new FlowRouter(flat, at, own).route()
        : flat.route(at, own);
  }

  private Part window(Request part, StopCondition own) {
    return part.circuit().hasControlFlow()
        ? new Part(new FlowRouter(flat, part, own).route(), 1)
        : flat.routePart(part, own);
  }
}
