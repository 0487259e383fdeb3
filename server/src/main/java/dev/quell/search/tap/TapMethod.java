package dev.quell.search.tap;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.DepthReorderer;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.polish.RoutePricer;
import dev.quell.search.Finalist;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.mirror.Repetition;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Finds layers for the paper's router, runs it on one round, and finishes its route. */
public final class TapMethod {
  private static final int REORDERINGS = 10;

  /** The finished route, and the report on its allocation. */
  public record Outcome(RouteCandidate candidate, TapReport report) {}

  private final Problem whole;
  private final TrialRunner runner;
  private final SplittableRandom random;
  private final List<Search.Factory> guides;

  /** {@code guides} are the searches whose route with the fewest swaps gives the layers. */
  public TapMethod(Problem problem, TrialRunner runner, long seed, List<Search.Factory> guides) {
    this.guides = guides;
    whole = problem;
    this.runner = runner;
    random = new SplittableRandom(seed);
  }

  public Outcome route(TapSettings settings, Effort effort) {
    Repetition repetition = Repetition.find(whole.blocks());
    Problem round =
        repetition == null
            ? whole
            : whole.withBlocks(repetition.oneRound(whole.stop()::checkCancelled));
    requireSmall(round.blocks());
    Problem problem = withCompleteEntry(round);
    TapRouter.Outcome outcome =
        new TapRouter(problem, settings).route(layers(problem, effort), effort, runner, random);
    RouteCandidate candidate = finish(repetition == null ? whole : problem, outcome.route());
    if (repetition != null) {
      candidate = finish(whole, repetition.mirror(candidate.route()));
    }
    return new Outcome(candidate, outcome.report());
  }

  /**
   * The model knows a fixed entry or none. So with any other pins, the guides choose an entry that
   * suits them, and swaps reach the exit afterwards.
   */
  private Problem withCompleteEntry(Problem problem) {
    Pins entry = problem.ends().entry();
    if (!problem.ends().areFree() && !problem.isFixedBy(entry)) {
      entry =
          Pins.of(
              fewestSwaps(problem, problem.model().device(), problem.ends(), Effort.FAST).start());
    }
    return problem.withEnds(new Ends(entry, Pins.none()));
  }

  private static void requireSmall(BlockGraph blocks) {
    if (blocks.activeQubits().length > TapSettings.MOST_QUBITS
        || blocks.blockCount() > TapSettings.MOST_BLOCKS) {
      throw new InvalidInputException(
          "options.method",
          "\"tap\" takes at most %d interacting qubits and %d two-qubit blocks, got %d and %d; use method=\"search\""
              .formatted(
                  TapSettings.MOST_QUBITS,
                  TapSettings.MOST_BLOCKS,
                  blocks.activeQubits().length,
                  blocks.blockCount()));
    }
  }

  private RouteCandidate finish(Problem problem, Route route) {
    RoutePricer pricer = new RoutePricer(problem);
    return new Polisher(pricer).reorder(pricer.tidyAndPrice("tap", route), REORDERINGS, random);
  }

  private Layering layers(Problem problem, Effort effort) {
    Device device = problem.model().device();
    Pins entry = problem.ends().entry();
    int[] likely =
        entry.isEmpty()
            ? fewestSwaps(problem, device, Ends.FREE, Effort.FAST).start()
            : entry.layout(problem.blocks().qubitCount());
    likely = onlyInteracting(problem, likely);
    if (!problem.blocks().circuit().layers().isEmpty()) {
      return Layering.callers(problem, likely, random);
    }
    int[] home = Subgraphs.grow(problem, likely, random);
    Layout isHome = new Layout(problem.graph(), home);
    Device confined =
        device.keeping(
            c -> isHome.qubitAt(c.low()) != Layout.NONE && isHome.qubitAt(c.high()) != Layout.NONE);
    // The search may not move a qubit to another part of the device, or away from a given layout.
    boolean keepsLayout = !entry.isEmpty() && Arrays.equals(sorted(home), sorted(likely));
    boolean severalParts =
        IntStream.of(problem.blocks().activeQubits())
            .anyMatch(q -> !problem.parts().allows(q, home[problem.blocks().activeQubits()[0]]));
    int[] start = keepsLayout ? likely : severalParts ? home : null;
    return Layering.along(
        problem,
        fewestSwaps(
            problem,
            confined,
            Ends.of(start, null),
            effort == Effort.THOROUGH ? Effort.DEFAULT : Effort.FAST));
  }

  private static int[] sorted(int[] sites) {
    return IntStream.of(sites).sorted().toArray();
  }

  private static int[] onlyInteracting(Problem problem, int[] sites) {
    int[] kept = Layout.empty(sites.length);
    IntStream.of(problem.blocks().activeQubits()).forEach(qubit -> kept[qubit] = sites[qubit]);
    return kept;
  }

  /** The search's route on some of the device's couplers, in order of time, on the whole device. */
  private Route fewestSwaps(Problem problem, Device couplers, Ends ends, Effort effort) {
    Problem guide =
        Problem.of(
            couplers,
            problem.blocks(),
            Objective.SWAPS,
            ends,
            problem.tuning(),
            problem.stop().forAnotherPlan());
    List<Finalist> finalists =
        new Portfolio(guide, runner, random.nextLong(), guides).search(effort).finalists();
    Route route =
        ((RouteCandidate) Finalist.winner(finalists, Objective.SWAPS).candidate()).route();
    route = new DepthReorderer(guide, route).schedule(0.01, 0, random);
    int[] swaps =
        IntStream.of(route.swaps())
            .map(
                e ->
                    e == Layout.NONE
                        ? e
                        : problem.graph().edge(guide.graph().low(e), guide.graph().high(e)))
            .toArray();
    return new Route(route.start(), route.nodes(), swaps);
  }
}
