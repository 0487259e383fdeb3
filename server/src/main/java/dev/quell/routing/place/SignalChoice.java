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
import java.util.Comparator;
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
  private static final double WORTH_A_FORECAST = 0.98;

  /** A plan with so many times the loss seldom keeps more, if its errors spread alike or not. */
  private static final double MOST_LOSS_IF_ALIKE = 1.1;

  private static final double MOST_LOSS = 1.5;

  private static final double SHARE_FOR_MOVING = 0.03;
  private static final long LEAST_STEPS = 10_000;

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
    return (objective != Objective.LOSS && objective.value(other) != objective.value(usual))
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
    double loss = winner.candidate().estimate().loss();
    for (Finalist other : finalists) {
      double bar = loss * (other.rewrites() == winner.rewrites() ? MOST_LOSS_IF_ALIKE : MOST_LOSS);
      if (!other.candidate().equals(winner.candidate())
          && other.estimate().loss() <= bar
          && !problem.stop().outOfTime()) {
        best = better(best, priced(other, write.apply(other.candidate())));
      }
    }
    best = better(best, moved(best));
    return displaces(best.estimate(), usual.estimate(), request.objective()) ? best : usual;
  }

  private Option better(Option one, Option other) {
    return request.objective().ranking().compare(other.estimate(), one.estimate()) < 0
        ? other
        : one;
  }

  /** In the likeliest place, or else as it is. */
  private Option moved(Option option) {
    if (problem.stop().outOfTime()
        || request.circuit().usedQubits().stream().allMatch(request.ends()::holds)) {
      return option;
    }
    double work = SHARE_FOR_MOVING * Budget.forPlacing(problem.blocks(), request.effort());
    long steps = Math.max(LEAST_STEPS, Embedder.steps(work));
    SplittableRandom random = new SplittableRandom(request.seed());
    return new PlanRelocator(problem, request.circuit())
            .images(option.derivation.plan(), option.estimate(), request.device(), steps, random)
            .stream()
            .min(Comparator.comparingDouble(PlanRelocator.Image::share))
            .filter(image -> image.share() < WORTH_A_FORECAST)
            .map(
                image ->
                    priced(option.finalist, PlanRelocator.moved(option.derivation, image.sites())))
            .orElse(option);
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
