package dev.quell.search.beam;

import dev.quell.plan.MoveCosts;
import dev.quell.plan.Problem;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Findings;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.work.Knob;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The search for circuits that need swaps, or that swaps could take off a very noisy coupler. */
public final class BeamSearch implements Search {
  static final String NAME = "beam";

  private final Setting setting;
  private final Problem problem;
  private @Nullable BeamPopulation population;

  public BeamSearch(Setting setting) {
    this.setting = setting;
    problem = setting.problem();
  }

  @Override
  public boolean suits(Turn turn) {
    if (!turn.standing().fitsWithoutSwaps()) {
      return true;
    }
    boolean asWritten = problem.blocks().translation().keepOrder() && problem.hasFixedEnd();
    return !asWritten
        && turn.standing().bestRoute() instanceof RouteCandidate best
        && IntStream.of(new MoveCosts(problem, best.route()).usedEdges())
            .anyMatch(edge -> problem.distances().edgeSteps[edge] > 1);
  }

  @Override
  public Findings take(Turn turn, SplittableRandom random) {
    if (population == null) {
      population = new BeamPopulation(setting, random.split());
    }
    double work = turn.share() * population.budget().of(turn.effort());
    population.adopt(turn.leads());
    boolean fits = turn.standing().fitsWithoutSwaps();
    population.evolve(fits ? work * problem.tuning().get(Knob.BEAM_SHARE_IF_IT_FITS) : work);
    return new Findings.Measured(population.best(Portfolio.FINALISTS), work);
  }
}
