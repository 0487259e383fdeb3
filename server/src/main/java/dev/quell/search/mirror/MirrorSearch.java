package dev.quell.search.mirror;

import dev.quell.plan.Problem;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Board;
import dev.quell.search.Portfolio;
import dev.quell.search.Search;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * For a circuit that repeats: gives one round a portfolio of its own, and mirrors its best routes.
 */
public final class MirrorSearch implements Search {
  private static final double SHARE_FOR_ONE_ROUND = 0.8;
  private static final double SHARE_LEFT = 0.4;

  private final @Nullable Repetition repetition;
  private final @Nullable Portfolio oneRound;

  public MirrorSearch(Board board, List<Function<Board, Search>> forOneRound) {
    Problem problem = board.problem();
    repetition = Repetition.find(problem.blocks());
    oneRound =
        repetition == null
            ? null
            : board.portfolioFor(repetition.oneRound(problem.stop()::checkCancelled), forOneRound);
  }

  @Override
  public boolean suits(Board board) {
    return repetition != null;
  }

  @Override
  public List<RouteCandidate> offer(Board board) {
    Repetition rounds = Objects.requireNonNull(repetition);
    Board round =
        Objects.requireNonNull(oneRound).pass(board.effort(), SHARE_FOR_ONE_ROUND * board.share());
    board.notePart(round, SHARE_LEFT);
    // Swaps that pay in one round, for the sake of its readout, may not pay in all of them.
    return Stream.concat(round.finalists().stream(), round.embeddings().stream())
        .map(candidate -> rounds.mirror(((RouteCandidate) candidate).route()))
        .map(route -> board.pricer().tidyAndPrice("mirror", route))
        .toList();
  }
}
