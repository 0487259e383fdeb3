package dev.quell.search;

import dev.quell.cost.Objective;
import dev.quell.plan.Candidate;
import dev.quell.polish.RouteCandidate;
import dev.quell.work.Effort;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a search is told for one turn.
 *
 * @param share how much of the effort's usual work it may do
 * @param work that share of the work, as far as the circuit's difficulty is known
 * @param leads routes of this effort that it may start from
 * @param rewritings what the searches that replace gates found at lower efforts
 */
public record Turn(
    Effort effort,
    double share,
    double work,
    List<RouteCandidate> leads,
    Standing standing,
    List<Candidate> rewritings) {
  public Turn {
    leads = List.copyOf(leads);
    rewritings = List.copyOf(rewritings);
  }

  /** What a rewriting has to beat: the best candidate of either kind, with its margin. */
  public Candidate leader(Objective objective) {
    return Stream.concat(Stream.of(standing.bestRoute()), rewritings.stream())
        .min(Comparator.comparingDouble(candidate -> candidate.valueWithMargin(objective)))
        .orElseThrow();
  }
}
