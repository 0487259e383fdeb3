package dev.quell.polish;

import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Candidate;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.work.Knob;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Improves a route without a search for swaps, and never returns a worse one. Thread-safe. */
public final class Polisher {
  private final Problem problem;
  private final RoutePricer pricer;
  private final double pulseLoss;

  public Polisher(RoutePricer pricer) {
    this.pricer = pricer;
    problem = pricer.problem();
    pulseLoss =
        IntStream.range(0, problem.graph().size())
            .mapToDouble(site -> problem.model().loss(LossModel.PULSE, site))
            .min()
            .orElse(0);
  }

  /** The best of the candidate and a number of reorderings of its commuting blocks. */
  public RouteCandidate reorder(RouteCandidate candidate, int attempts, SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    if (attempts == 0 || problem.stop().outOfTime()) {
      return candidate;
    }
    // Scheduling from the end puts everything as late as possible, as the loss model does.
    DepthReorderer reorderer = new DepthReorderer(problem, candidate.route().reversed(graph));
    double firstUrgency = problem.tuning().get(Knob.REORDER_FIRST_URGENCY);
    double mostUrgency = problem.tuning().get(Knob.REORDER_MOST_URGENCY);
    double mostJitter = problem.tuning().get(Knob.REORDER_MOST_JITTER);
    RouteCandidate best = candidate;
    for (int i = 0; i < attempts && reorderer.hasChoices() && !problem.stop().outOfTime(); i++) {
      double urgency =
          i == 0 ? firstUrgency : 0.02 + mostUrgency * random.nextDouble() * random.nextDouble();
      double jitter = i == 0 ? 0 : mostJitter * random.nextDouble();
      best =
          better(
              best,
              pricer.price(
                  best.search(), reorderer.schedule(urgency, jitter, random).reversed(graph)));
    }
    // A new order also changes which one-qubit gates cancel, which the estimate cannot see.
    // So it must gain more than one run of them, which is two pulses.
    double gain = candidate.estimate().loss() - best.estimate().loss();
    return gain > 2 * pulseLoss || best.estimate().gates() < candidate.estimate().gates()
        ? best
        : candidate;
  }

  /** The best of the candidate and copies of it elsewhere on the device. */
  public RouteCandidate relocate(RouteCandidate candidate, long steps, SplittableRandom random) {
    RouteCandidate best = candidate;
    if (!problem.hasFixedEnd() && !problem.stop().outOfTime()) {
      boolean pinned = !problem.ends().areFree();
      // The swaps that only fetch pinned qubits differ from place to place.
      Route route = pinned ? pricer.withoutEndSwaps(candidate.route()) : candidate.route();
      for (Route moved :
          Relocator.relocate(problem, route, pricer.schedule(route), steps, random)) {
        best =
            better(
                best,
                pinned
                    ? pricer.tidyAndPrice(best.search(), moved)
                    : pricer.price(best.search(), moved));
      }
    }
    return best;
  }

  /** The first if they tie. */
  private RouteCandidate better(RouteCandidate first, RouteCandidate second) {
    return Candidate.ranking(problem.objective()).compare(second, first) < 0 ? second : first;
  }
}
