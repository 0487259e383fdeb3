package dev.quell.search;

import dev.quell.plan.Candidate;
import dev.quell.polish.RouteCandidate;
import java.util.List;

/** What a search returns from a turn: its candidates, with what it has learnt about the problem. */
public sealed interface Findings {
  List<? extends Candidate> candidates();

  /** Candidates, and nothing more. */
  record Plain(List<? extends Candidate> candidates) implements Findings {}

  /** Routes without a swap. One is enough to end the search for a first layout. */
  record Embeddings(List<RouteCandidate> candidates) implements Findings {}

  /** Routes that later searches of this effort may start from. */
  record Leads(List<RouteCandidate> candidates) implements Findings {}

  /**
   * From a search that has measured how hard the circuit is to route.
   *
   * @param work what this effort is worth, in the place of {@link Turn#work}
   */
  record Measured(List<RouteCandidate> candidates, double work) implements Findings {}

  /**
   * From a portfolio for a part of the circuit, which has done the placing for all of it.
   *
   * @param shareLeft how much of {@link Turn#share} remains for later searches
   */
  record FromPart(List<RouteCandidate> candidates, boolean fitsWithoutSwaps, double shareLeft)
      implements Findings {}
}
