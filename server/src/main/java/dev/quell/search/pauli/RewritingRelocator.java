package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.plan.Candidate;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.polish.Relocator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Moves a rewriting whole to the quietest place with the same shape. Thread-safe. */
final class RewritingRelocator {
  private final Problem problem;
  private final RewritingPricer pricer;

  RewritingRelocator(RewritingPricer pricer) {
    this.pricer = pricer;
    problem = pricer.problem();
  }

  /** The best of a candidate and copies of it elsewhere on the device. */
  RewrittenCandidate relocate(RewrittenCandidate candidate, long steps, SplittableRandom random) {
    Rewriting rewriting = candidate.rewriting();
    Schedule usage = pricer.schedule(rewriting, candidate.start());
    RewrittenCandidate best = candidate;
    if (usage != null && problem.choosesLayout() && !problem.stop().outOfTime()) {
      for (int[] image :
          Relocator.images(problem, rewriting.usedEdges(problem.graph()), usage, steps, random)) {
        int[] sites = IntStream.of(rewriting.sites()).map(site -> image[site]).toArray();
        fillGaps(sites);
        RewrittenCandidate moved = pricer.price(candidate.search(), rewriting.on(sites));
        best = Candidate.ranking(problem.objective()).compare(moved, best) < 0 ? moved : best;
      }
    }
    return best;
  }

  /** A slot whose gates have all cancelled is in no footprint, and takes the best readout left. */
  private void fillGaps(int[] sites) {
    Layout taken = new Layout(problem.graph(), sites);
    var free =
        IntStream.range(0, problem.graph().size())
            .filter(
                site ->
                    taken.qubitAt(site) == NONE && problem.model().device().site(site).inService())
            .boxed()
            .sorted(
                Comparator.comparingDouble(site -> problem.model().loss(LossModel.READOUT, site)))
            .iterator();
    Arrays.setAll(sites, slot -> sites[slot] == NONE ? free.next() : sites[slot]);
  }
}
