package dev.quell.search;

import dev.quell.plan.Candidate;
import dev.quell.polish.RouteCandidate;
import java.util.List;

/**
 * What the searches with swaps have found so far, in all efforts.
 *
 * @param routes their best candidates, best first
 * @param embeddings those without a swap, even if others are better
 * @param wantsPlacement whether a search for a first layout could still be of use
 */
public record Standing(
    List<Candidate> routes,
    List<RouteCandidate> embeddings,
    boolean fitsWithoutSwaps,
    boolean wantsPlacement) {
  static final Standing NOTHING_YET = new Standing(List.of(), List.of(), false, true);

  public Standing {
    routes = List.copyOf(routes);
    embeddings = List.copyOf(embeddings);
  }

  /** There is one by the first turn of a search that rewrites, and once the circuit fits. */
  public Candidate bestRoute() {
    return routes.get(0);
  }
}
