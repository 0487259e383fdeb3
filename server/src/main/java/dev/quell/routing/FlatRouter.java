package dev.quell.routing;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Merger;
import dev.quell.cost.Estimate;
import dev.quell.cost.Objective;
import dev.quell.device.Coupler;
import dev.quell.device.CouplingGraph;
import dev.quell.routing.Result.StopReason;
import dev.quell.routing.network.Repetition;
import dev.quell.routing.plan.MoveCosts;
import dev.quell.routing.plan.Plan;
import dev.quell.routing.plan.PlanWriter;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.StopCondition;
import dev.quell.routing.plan.TrialRunner;
import dev.quell.routing.tap.TapReport;
import dev.quell.routing.tap.TapSettings;
import dev.quell.routing.verify.Verifier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes a circuit without control flow through blocks, the search and the verifier. */
final class FlatRouter {
  private static final int MERGING_ROUNDS = 4;

  private final TrialRunner runner;
  private final SearchCache cache;

  FlatRouter(TrialRunner runner, SearchCache cache) {
    this.cache = cache;
    this.runner = runner;
  }

  Result route(Request request, boolean mayMerge, StopCondition stop) {
    Runnable checkCancelled = stop::checkCancelled;
    Deque<Reordering> reorderings = new ArrayDeque<>();
    BlockGraph blocks = mergedBlocks(request, mayMerge, reorderings, stop);
    Problem problem =
        Problem.of(request.device(), blocks, request.objective(), request.initialLayout(), stop);
    Found found = cache.get(request, blocks, stop, () -> find(problem, request));
    Candidate best = found.best;
    if (best.estimate().equals(Estimate.IMPOSSIBLE)) {
      throw new InvalidInputException("circuit", unplaceable(request));
    }

    CouplingGraph graph = problem.graph();
    Plan plan = PlanWriter.write(blocks, graph, best.route(), checkCancelled);
    Verifier.verify(
        blocks.circuit(),
        graph,
        request.initialLayout(),
        request.translation(),
        plan,
        checkCancelled);
    if (!reorderings.isEmpty()) {
      for (Reordering reordering : reorderings) {
        plan = reordering.forSource(plan);
      }
      Verifier.verifySteps(request.circuit(), graph, plan, checkCancelled);
    }

    List<Coupler> used = new MoveCosts(problem, best.route()).usedCouplers();
    boolean optimal = request.objective() == Objective.SWAPS && best.estimate().swaps() == 0;
    return new Result(plan, best.estimate(), found.reason, optimal, used, found.allocation);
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

  record Found(Candidate best, StopReason reason, @Nullable TapReport allocation) {}

  private Found find(Problem problem, Request request) {
    TapSettings tap = request.tap();
    if (tap != null && problem.blocks().blockCount() > 0) {
      TapMethod.Outcome outcome =
          new TapMethod(problem, runner, request.seed()).route(tap, request.effort());
      TapReport report = outcome.report();
      return new Found(
          outcome.candidate(),
          reason(report.timedOut() || problem.stop().timedOut(), report.optimal()),
          report);
    }
    Portfolio portfolio = new Portfolio(problem, runner, request.seed());
    Candidate best = portfolio.search(request.effort());
    TapReport nothingToAllocate =
        tap == null
            ? null
            : new TapReport(tap.solver().name(), 0, 0, true, false, 0, 0, tap.maxMove(), 0);
    return new Found(
        best, reason(problem.stop().timedOut(), portfolio.ranOutOfIdeas()), nothingToAllocate);
  }

  private static StopReason reason(boolean timedOut, boolean completed) {
    return timedOut ? StopReason.TIME_LIMIT : completed ? StopReason.COMPLETED : StopReason.EFFORT;
  }

  /** The circuit's blocks after merging those that can be. Pushes each reordering that it took. */
  private static BlockGraph mergedBlocks(
      Request request, boolean mayMerge, Deque<Reordering> reorderings, StopCondition stop) {
    BlockGraph blocks =
        new BlockGraph(request.circuit(), request.translation(), stop::checkCancelled);
    // Merged blocks commute with less, which could cost swaps. Repeated rounds merge best where
    // their route turns round, and that is not known yet. The paper's method keeps to given layers.
    boolean merging =
        mayMerge
            && request.objective() != Objective.SWAPS
            && Repetition.find(blocks) == null
            && (request.tap() == null || request.circuit().layers().isEmpty());
    for (int round = 0; merging && round < MERGING_ROUNDS && !stop.outOfTime(); round++) {
      int[] order = Merger.order(blocks, round % 2 == 1, stop::checkCancelled);
      if (order != null) {
        Reordering reordering = new Reordering(blocks, order, stop::checkCancelled);
        reorderings.push(reordering);
        blocks = new BlockGraph(reordering.circuit(), request.translation(), stop::checkCancelled);
      }
    }
    return blocks;
  }
}
