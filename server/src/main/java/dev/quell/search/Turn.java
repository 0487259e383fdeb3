package dev.quell.search;

import dev.quell.polish.RouteCandidate;
import dev.quell.work.Effort;
import java.util.List;

/**
 * What a search is told for one turn.
 *
 * @param share how much of the effort's usual work it may do
 * @param work that share of the work, as far as the circuit's difficulty is known
 * @param leads routes of this effort that it may start from
 */
public record Turn(
    Effort effort, double share, double work, List<RouteCandidate> leads, Standing standing) {
  public Turn {
    leads = List.copyOf(leads);
  }
}
