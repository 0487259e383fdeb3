package dev.quell.routing;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Merger;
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
import dev.quell.routing.verify.Verifier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Takes a request through blocks, the search and the verifier. Safe to share between threads. */
public final class Router implements AutoCloseable {
  /** The stack that a calling thread should have: backtracking recurses once for each qubit. */
  public static final long STACK_BYTES = 16 << 20;

  private static final int MERGING_ROUNDS = 4;

  private final TrialRunner runner;

  /** One request uses up to {@code threads} threads, its caller's included. */
  public Router(int threads) {
    runner = new TrialRunner(threads);
  }

  /**
   * Finds and verifies a plan.
   *
   * @throws dev.quell.InvalidInputException if the circuit does not fit the device
   * @throws java.util.concurrent.CancellationException if {@code stop} is cancelled
   */
  public Result route(Request request, StopCondition stop) {
    Runnable checkCancelled = stop::checkCancelled;
    Deque<Reordering> reorderings = new ArrayDeque<>();
    BlockGraph blocks = mergedBlocks(request, reorderings, stop);
    Problem problem =
        Problem.of(request.device(), blocks, request.objective(), request.initialLayout(), stop);
    Portfolio portfolio = new Portfolio(problem, runner, request.seed());
    Candidate best = portfolio.search(request.effort());

    CouplingGraph graph = problem.graph();
    Plan plan = PlanWriter.write(blocks, graph, best.route(), checkCancelled);
    Verifier.verify(
        blocks.circuit(),
        graph,
        request.initialLayout(),
        request.resynthesis(),
        plan,
        checkCancelled);
    if (!reorderings.isEmpty()) {
      for (Reordering reordering : reorderings) {
        plan = reordering.forSource(plan);
      }
      Verifier.verifySteps(request.circuit(), graph, plan, checkCancelled);
    }

    List<Coupler> dead =
        IntStream.of(new MoveCosts(problem, best.route()).usedEdges())
            .mapToObj(problem.model().device()::coupler)
            .filter(Coupler::isDead)
            .toList();
    StopReason reason =
        stop.timedOut()
            ? StopReason.TIME_LIMIT
            : portfolio.ranOutOfIdeas() ? StopReason.COMPLETED : StopReason.EFFORT;
    boolean optimal = request.objective() == Objective.SWAPS && best.estimate().swaps() == 0;
    return new Result(plan, best.estimate(), reason, optimal, dead);
  }

  /** The circuit's blocks after merging those that can be. Pushes each reordering that it took. */
  private static BlockGraph mergedBlocks(
      Request request, Deque<Reordering> reorderings, StopCondition stop) {
    BlockGraph blocks =
        new BlockGraph(request.circuit(), request.resynthesis(), stop::checkCancelled);
    // Merged blocks commute with less, which could cost swaps. Repeated rounds merge best where
    // their route turns round, and that is not known yet.
    boolean merging =
        request.resynthesis()
            && request.objective() != Objective.SWAPS
            && Repetition.find(blocks) == null;
    for (int round = 0; merging && round < MERGING_ROUNDS && !stop.outOfTime(); round++) {
      int[] order = Merger.order(blocks, round % 2 == 1, stop::checkCancelled);
      if (order != null) {
        Reordering reordering = new Reordering(blocks, order, stop::checkCancelled);
        reorderings.push(reordering);
        blocks = new BlockGraph(reordering.circuit(), true, stop::checkCancelled);
      }
    }
    return blocks;
  }

  @Override
  public void close() {
    runner.close();
  }
}
