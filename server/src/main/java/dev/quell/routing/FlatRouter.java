package dev.quell.routing;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.plan.Chain;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.plan.Source;
import dev.quell.pricing.Pricer;
import dev.quell.routing.StageRace.Attempt;
import dev.quell.routing.cache.Found;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.place.SignalChoice;
import dev.quell.routing.request.Part;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.routing.request.Result.StopReason;
import dev.quell.search.Finalist;
import dev.quell.search.Portfolio;
import dev.quell.search.mirror.Repetition;
import dev.quell.search.tap.TapMethod;
import dev.quell.search.tap.TapReport;
import dev.quell.search.tap.TapSettings;
import dev.quell.simplify.Simplified;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import dev.quell.work.TrialRunner.Both;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Takes a circuit without control flow through blocks, the search, the pricer and the verifier. */
final class FlatRouter {
  /** A search's own price is seldom further than this from the pricer's. */
  private static final double CLOSE = 1.05;

  private static final int MOST_TINY_QUBITS = 8;
  private static final int MOST_TINY_OPERATIONS = 100;

  private record Written(Finalist finalist, Derivation derivation) {}

  private final TrialRunner runner;
  private final SearchCache cache;

  FlatRouter(TrialRunner runner, SearchCache cache) {
    this.cache = cache;
    this.runner = runner;
  }

  /** For a whole circuit. */
  Result route(Request request, StopCondition stop) {
    if (!request.circuit().anywhere(Operation::isAllOnesPhase)) {
      return route(request, List.of(new Simplified(request.circuit())), stop);
    }
    SpareSites spares = new SpareSites(request);
    Result result = route(spares.request(), spares.expansions(stop::checkCancelled), stop);
    return result.with(spares.forCaller(result.plan()));
  }

  /** There are several starts only where less than the operator is kept. */
  private Result route(Request request, List<Simplified> starts, StopCondition stop) {
    Translation translation = request.translation();
    boolean mayMerge = translation.resynthesis() && !translation.keepOrder();
    Attempt attempt =
        request.promise().isRelaxed()
            ? new StageRace(
                    request, (at, chain, own) -> attempt(at, chain, mayMerge, true, own), stop)
                .run(starts)
            : attempt(request, starts.get(0).chain(), mayMerge, true, stop);
    return verified(request, attempt, stop);
  }

  /**
   * For an outline, a body or a window. Blocks stay unmerged, so that the verifier can prove the
   * whole plan in one piece, and the estimate is the search's own, since only the whole plan can be
   * priced.
   */
  Part routePart(Request part, StopCondition stop) {
    Chain chain = new Chain(part.circuit());
    Attempt attempt = attempt(part, chain, false, false, stop.forAnotherPlan());
    return new Part(verified(part, attempt, stop), attempt.margin());
  }

  private static Result verified(Request request, Attempt attempt, StopCondition stop) {
    Verifier.verify(request.requirements(), attempt.derivation(), stop::checkCancelled);
    return attempt.result();
  }

  private Attempt attempt(
      Request request, Chain chain, boolean mayMerge, boolean prices, StopCondition stop) {
    Source source = new Source(chain, request.translation(), stop::checkCancelled);
    Both<Problem, Searches> prepared =
        runnerFor(request)
            .both(
                () -> problem(request, source, mayMerge, stop),
                () -> new Searches(request, source, stop));
    Problem problem = prepared.first();
    Searches searches = prepared.second();
    BlockGraph blocks = problem.blocks();
    Found found =
        cache.get(request, blocks, searches::digest, stop, () -> find(problem, request, searches));
    Finalist best = Finalist.winner(found.finalists(), request.objective());
    if (best.estimate().equals(Estimate.IMPOSSIBLE)) {
      throw new InvalidInputException("circuit", unplaceable(request));
    }
    List<Supplier<Written>> writers = new ArrayList<>();
    for (Finalist finalist : prices ? closeTo(best, found, request, stop) : List.of(best)) {
      writers.add(
          () -> {
            Derivation own =
                finalist.candidate().write(source, problem.graph(), stop::checkCancelled);
            return new Written(
                prices ? finalist.priced(price(request, own.plan(), stop)) : finalist, own);
          });
    }
    List<Written> written = runnerFor(request).run(writers);
    List<Finalist> contenders = written.stream().map(Written::finalist).toList();
    best = Finalist.winner(contenders, request.objective());
    Derivation derivation = written.get(contenders.indexOf(best)).derivation();
    if (prices && !request.circuit().observables().isEmpty()) {
      SignalChoice.Option chosen =
          new SignalChoice(problem, request)
              .best(
                  best,
                  derivation,
                  found.finalists(),
                  other -> other.write(source, problem.graph(), stop::checkCancelled));
      best = chosen.finalist();
      derivation = chosen.derivation();
    }
    Result result =
        new Result(
            derivation.plan(),
            best.candidate().search(),
            best.estimate(),
            found.reason(),
            request.objective() == Objective.SWAPS && best.estimate().swaps() == 0,
            found.allocation());
    return new Attempt(result, derivation, best.candidate().margin());
  }

  /** A tiny request is over before another core has woken and filled its caches. */
  private TrialRunner runnerFor(Request request) {
    boolean isTiny =
        request.effort() == Effort.FAST
            && request.circuit().qubitCount() <= MOST_TINY_QUBITS
            && request.circuit().operations().size() <= MOST_TINY_OPERATIONS;
    return isTiny ? TrialRunner.ALONE : runner;
  }

  private static Problem problem(
      Request request, Source source, boolean mayMerge, StopCondition stop) {
    if (mayMerge && gainsByMerging(request, source.blocks())) {
      source.mergeBlocks(stop);
    }
    return Problem.of(
            request.device(),
            source.blocks(),
            request.objective(),
            request.ends(),
            request.tuning(),
            stop)
        .from(source.circuit());
  }

  /** The favourite, and those finalists that the pricer might prefer to it. */
  private static List<Finalist> closeTo(
      Finalist favourite, Found found, Request request, StopCondition stop) {
    double bar = CLOSE * favourite.valueWithMargin(request.objective());
    return stop.outOfTime()
        ? List.of(favourite)
        : found.finalists().stream()
            .filter(finalist -> finalist.valueWithMargin(request.objective()) <= bar)
            .toList();
  }

  private static Estimate price(Request request, Plan plan, StopCondition stop) {
    LossModel model = new LossModel(request.device());
    return Pricer.price(
        model, request.circuit().unobserved(), plan, request.translation(), stop::checkCancelled);
  }

  private static String unplaceable(Request request) {
    return request.device().instructions().stream()
        .filter(each -> each.width() > 1 || each.places().size() < request.device().size())
        .filter(each -> request.circuit().anywhere(op -> each.name().equals(op.instruction())))
        .map(
            each ->
                "%s, which the device has in %d places"
                    .formatted(each.name(), each.places().size()))
        .collect(Collectors.joining("; ", "not all its qubits can reach a site for ", ""));
  }

  private Found find(Problem problem, Request request, Searches searches) {
    TapSettings tap = request.tap();
    if (tap != null && problem.blocks().blockCount() > 0) {
      TapMethod.Outcome outcome =
          new TapMethod(problem, runner, request.seed(), Searches.WITH_SWAPS)
              .route(tap, request.effort());
      TapReport report = outcome.report();
      return new Found(
          List.of(Finalist.route(outcome.candidate())),
          reason(report.timedOut() || problem.stop().timedOut(), report.optimal()),
          report);
    }
    Portfolio.Outcome outcome =
        new Portfolio(problem, runnerFor(request), request.seed(), searches.all())
            .search(request.effort());
    TapReport nothingToAllocate = tap == null ? null : TapReport.ofNothing(tap);
    return new Found(
        outcome.finalists(),
        reason(problem.stop().timedOut(), outcome.ranOutOfIdeas()),
        nothingToAllocate);
  }

  private static StopReason reason(boolean timedOut, boolean completed) {
    return timedOut ? StopReason.TIME_LIMIT : completed ? StopReason.COMPLETED : StopReason.EFFORT;
  }

  /**
   * Merged blocks commute with less, which could cost swaps. Repeated rounds merge best where their
   * route turns round, and that is not known yet. The paper's method keeps to given layers.
   */
  private static boolean gainsByMerging(Request request, BlockGraph blocks) {
    return request.objective() != Objective.SWAPS
        && Repetition.find(blocks) == null
        && (request.tap() == null || request.circuit().layers().isEmpty());
  }
}
