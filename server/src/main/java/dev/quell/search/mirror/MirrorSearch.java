package dev.quell.search.mirror;

import dev.quell.plan.Problem;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Findings;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Standing;
import dev.quell.search.Turn;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * For a circuit that repeats: gives one round a portfolio of its own, and mirrors its best routes.
 */
public final class MirrorSearch implements Search {
  private static final double SHARE_FOR_ONE_ROUND = 0.8;
  private static final double SHARE_LEFT = 0.4;

  private final Setting setting;
  private final List<Search.Factory> forOneRound;
  private final @Nullable Repetition repetition;
  private @Nullable Portfolio oneRound;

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
    if (oneRound == null) {
      Problem whole = setting.problem();
      Problem part = whole.withBlocks(rounds.oneRound(whole.stop()::checkCancelled));
      oneRound = new Portfolio(part, setting.runner(), random.nextLong(), forOneRound);
    }
    Standing round = oneRound.pass(turn.effort(), SHARE_FOR_ONE_ROUND * turn.share());
    // Swaps that pay in one round, for the sake of its readout, may not pay in all of them.
    List<RouteCandidate> mirrored =
        Stream.concat(round.routes().stream(), round.embeddings().stream())
            .map(candidate -> rounds.mirror(((RouteCandidate) candidate).route()))
            .map(route -> setting.pricer().tidyAndPrice("mirror", route))
            .toList();
    return new Findings.FromPart(mirrored, round.fitsWithoutSwaps(), SHARE_LEFT);
  }
}
