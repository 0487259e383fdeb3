package dev.quell.plan;

import dev.quell.cost.Estimate;
import dev.quell.cost.Objective;
import dev.quell.device.CouplingGraph;
import java.util.Comparator;
import java.util.SplittableRandom;

/**
 * One way to run a circuit, as a search found it. It holds no angle and nothing of its problem, so
 * the cache can keep it for other circuits of the same structure.
 */
public interface Candidate {
  /** The name of the search that found it. */
  String search();

  Estimate estimate();

  /** By what factor its objective must be below that of the best route with swaps. */
  default double margin() {
    return 1;
  }

  /** Its own estimate times its margin, which is what a route is compared with. */
  default double valueWithMargin(Objective objective) {
    return objective.value(estimate()) * margin();
  }

  /** About how much memory it takes. */
  int bytes();

  /** This, or the best variant of it that some work finds. */
  Candidate polished(Problem problem, double work, SplittableRandom random);

  /** Its plan for the caller's circuit. */
  Derivation write(Source source, CouplingGraph graph, Runnable checkCancelled);

  /** Best first. */
  static Comparator<Candidate> ranking(Objective objective) {
    return Comparator.comparing(Candidate::estimate, objective.ranking());
  }
}
