package dev.quell.search.mirror;

import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.RouteCandidate;
import dev.quell.polish.RoutePricer;
import dev.quell.search.Findings;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Standing;
import dev.quell.search.Turn;
import dev.quell.work.Knob;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * For a circuit that repeats: gives one round a portfolio of its own, and mirrors its best routes.
 */
public final class MirrorSearch implements Search {

  private final Setting setting;
  private final List<Search.Factory> forOneRound;
  private final @Nullable Repetition repetition;
  private @Nullable Portfolio oneRound;
  private @Nullable RoutePricer roundPricer;

  public MirrorSearch(Setting setting, List<Search.Factory> forOneRound) {
    this.setting = setting;
    this.forOneRound = forOneRound;
    repetition = Repetition.find(setting.problem().blocks());
  }

  @Override
  public boolean suits(Turn turn) {
    return repetition != null;
  }

  @Override
  public Findings take(Turn turn, SplittableRandom random) {
    Repetition rounds = Objects.requireNonNull(repetition);
    Problem whole = setting.problem();
    if (oneRound == null) {
      Problem part =
          whole
              .withBlocks(rounds.oneRound(whole.stop()::checkCancelled))
              .withEnds(rounds.endsOfOneRound(whole.ends()));
      roundPricer = new RoutePricer(part);
      oneRound = new Portfolio(part, setting.runner(), random.nextLong(), forOneRound);
    }
    double share = whole.tuning().get(Knob.MIRROR_SHARE_FOR_ONE_ROUND) * turn.share();
    Standing round = oneRound.pass(turn.effort(), share);
    // Swaps that pay in one round, for the sake of its readout, may not pay in all of them.
    List<RouteCandidate> mirrored =
        Stream.concat(round.routes().stream(), round.embeddings().stream())
            .flatMap(candidate -> variants(((RouteCandidate) candidate).route()))
            .map(rounds::mirror)
            .map(route -> setting.pricer().tidyAndPrice("mirror", route))
            .toList();
    boolean fits =
        round.fitsWithoutSwaps()
            && (whole.ends().entry().isEmpty() || whole.ends().exit().isEmpty());
    return new Findings.FromPart(mirrored, fits, whole.tuning().get(Knob.MIRROR_SHARE_LEFT));
  }

  /** Swaps that fetch pinned qubits are needed once, and not in every round. */
  private Stream<Route> variants(Route round) {
    return setting.problem().ends().areFree()
        ? Stream.of(round)
        : Stream.of(round, Objects.requireNonNull(roundPricer).withoutEndSwaps(round));
  }
}
