package dev.quell.routing;

import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.routing.plan.Estimator;
import dev.quell.routing.plan.MoveCosts;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.Route;
import dev.quell.routing.polish.Detours;
import dev.quell.routing.polish.IdlePlacer;
import dev.quell.routing.polish.Relocator;
import dev.quell.routing.polish.Scheduler;
import dev.quell.routing.polish.Tidier;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Turns what a search found into a candidate, and improves candidates. Thread-safe. */
final class Finisher {
  private final Problem problem;
  private final Estimator estimator;
  private final IdlePlacer idlePlacer;
  private final Detours detours;
  private final double pulseLoss;
  private final Comparator<Candidate> ranking;

  Finisher(Problem problem) {
    this.problem = problem;
    pulseLoss =
        IntStream.range(0, problem.graph().size())
            .mapToDouble(site -> problem.model().loss(LossModel.PULSE, site))
            .min()
            .orElse(0);
    estimator = new Estimator(problem);
    idlePlacer = new IdlePlacer(problem);
    detours = new Detours(problem);
    Comparator<Estimate> byObjective = problem.objective().ranking();
    ranking = Comparator.comparing(Candidate::estimate, byObjective);
  }

  /** Best first. */
  Comparator<Candidate> ranking() {
    return ranking;
  }

  Candidate finish(Route route) {
    Candidate candidate = price(Tidier.tidy(problem, route));
    problem.stop().planFound();
    return candidate;
  }

  private Candidate price(Route route) {
    problem.stop().checkCancelled();
    Route placed = idlePlacer.complete(route);
    Route complete = detours.addTo(placed);
    return complete == null
        ? new Candidate(placed, Estimate.IMPOSSIBLE)
        : new Candidate(complete, estimator.estimate(complete));
  }

  /** Whether swapping round one of its couplers might be quieter, and is the caller's wish. */
  boolean usesNoisyCoupler(Candidate candidate) {
    boolean asWritten = problem.blocks().translation().keepOrder() && !problem.choosesLayout();
    int[] edges = new MoveCosts(problem, candidate.route()).usedEdges();
    return !asWritten
        && IntStream.of(edges).anyMatch(edge -> problem.distances().edgeSteps[edge] > 1);
  }

  /** The better of two; the first if they tie. */
  private Candidate better(Candidate first, Candidate second) {
    return ranking.compare(second, first) < 0 ? second : first;
  }

  /** The best of the candidate and a number of reorderings of its commuting blocks. */
  Candidate reorder(Candidate candidate, int attempts, SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    if (attempts == 0 || problem.stop().outOfTime()) {
      return candidate;
    }
    // Scheduling from the end puts everything as late as possible, as the loss model does.
    Scheduler scheduler = new Scheduler(problem, candidate.route().reversed(graph));
    Candidate best = candidate;
    for (int i = 0; i < attempts && scheduler.hasChoices() && !problem.stop().outOfTime(); i++) {
      double urgency = i == 0 ? 0.3 : 0.02 + 1.5 * random.nextDouble() * random.nextDouble();
      double jitter = i == 0 ? 0 : 6 * random.nextDouble();
      best = better(best, price(scheduler.schedule(urgency, jitter, random).reversed(graph)));
    }
    // A new order also changes which one-qubit gates cancel, which the estimate cannot see.
    // So it must gain more than one run of them, which is two pulses.
    double gain = candidate.estimate().loss() - best.estimate().loss();
    return gain > 2 * pulseLoss || best.estimate().gates() < candidate.estimate().gates()
        ? best
        : candidate;
  }

  /** The best of the candidate and copies of it elsewhere on the device. */
  Candidate relocate(Candidate candidate, long steps, SplittableRandom random) {
    Candidate best = candidate;
    if (problem.choosesLayout() && !problem.stop().outOfTime()) {
      Route route = candidate.route();
      for (Route moved :
          Relocator.relocate(problem, route, estimator.meter(route), steps, random)) {
        best = better(best, price(moved));
      }
    }
    return best;
  }
}
