package dev.quell.routing.place;

import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.placement.Embedder;
import dev.quell.plan.Candidate;
import dev.quell.plan.Derivation;
import dev.quell.plan.Problem;
import dev.quell.pricing.Pricer;
import dev.quell.routing.request.Request;
import dev.quell.search.Budget;
import dev.quell.search.Finalist;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * Looks for a plan that keeps more of the observables' signal than the one with the least loss.
 *
 * <p>Method: forecast the other finalists, and move the best whole to where its paths lose least.
 * The plan with the least loss stays unless another is clearly better, since the forecasts of two
 * plans can be out of order by a few per cent.
 */
public final class SignalChoice {
  private static final double CLEARLY = 0.97;

  /** A plan with so many times the loss seldom keeps more of a signal. */
  private static final double MOST_LOSS = 1.25;

  private static final double SHARE_FOR_MOVING = 0.1;
  private static final long LEAST_STEPS = 20_000;

  /** A plan, with the pricer's estimate in its finalist. */
  public record Option(Finalist finalist, Derivation derivation) {
    Estimate estimate() {
      return finalist.estimate();
    }
  }

  private final Problem problem;
  private final Request request;
  private final LossModel model;

  public SignalChoice(Problem problem, Request request) {
    this.problem = problem;
    this.request = request;
    model = new LossModel(request.device());
  }

  /** Whether a plan should take the place of the one that was chosen without regard to a signal. */
  static boolean displaces(Estimate other, Estimate usual, Objective objective) {
    return objective != Objective.LOSS && objective.value(other) != objective.value(usual)
        ? objective.value(other) < objective.value(usual)
        : other.noise() < CLEARLY * usual.noise();
  }

  /** The result has a forecast. {@code finalists} still have their searches' own estimates. */
  public Option best(
      Finalist winner,
      Derivation written,
      List<Finalist> finalists,
      Function<Candidate, Derivation> write) {
    Option usual = priced(winner, written);
    Option best = usual;
    double bar = MOST_LOSS * winner.candidate().estimate().loss();
    for (Finalist other : finalists) {
      if (!other.candidate().equals(winner.candidate())
          && other.estimate().loss() <= bar
          && !problem.stop().outOfTime()) {
        best = better(best, priced(other, write.apply(other.candidate())));
      }
    }
    for (Option moved : moved(best)) {
      best = better(best, moved);
    }
    return displaces(best.estimate(), usual.estimate(), request.objective()) ? best : usual;
  }

  private Option better(Option one, Option other) {
    return request.objective().ranking().compare(other.estimate(), one.estimate()) < 0
        ? other
        : one;
  }

  /** In the likeliest places. */
  private List<Option> moved(Option option) {
    List<Option> copies = new ArrayList<>();
    if (problem.stop().outOfTime()
        || request.circuit().usedQubits().stream().allMatch(request.ends()::holds)) {
      return copies;
    }
    double work = SHARE_FOR_MOVING * Budget.forPlacing(problem.blocks(), request.effort());
    long steps = Math.max(LEAST_STEPS, Embedder.steps(work));
    Derivation derivation = option.derivation;
    SplittableRandom random = new SplittableRandom(request.seed());
    for (int[] image :
        new PlanRelocator(problem, request.circuit())
            .images(derivation.plan(), option.estimate(), request.device(), steps, random)) {
      if (copies.size() < 2 && PlanRelocator.moves(derivation.plan(), image)) {
        copies.add(priced(option.finalist, PlanRelocator.moved(derivation, image)));
      }
    }
    return copies;
  }

  private Option priced(Finalist finalist, Derivation derivation) {
    Estimate estimate =
        Pricer.price(
            model,
            request.circuit(),
            derivation.plan(),
            request.translation(),
            problem.stop()::checkCancelled);
    return new Option(finalist.priced(estimate), derivation);
  }
}
