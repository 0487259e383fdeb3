package dev.quell.search;

import dev.quell.plan.Candidate;
import dev.quell.plan.Problem;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Spends an effort on the searches that suit a circuit, and keeps the best candidate.
 *
 * <p>The searches take turns in the order given, and the best few candidates are then polished.
 * Each effort is one more pass that begins where the last one ended, so more effort never gives a
 * worse result.
 */
public final class Portfolio {
  public static final int FINALISTS = 4;

  /** Of the work, when the circuit needs swaps. Without them, polishing is all there is to do. */
  private static final double SHARE_FOR_POLISH = 0.12;

  private final Board board;
  private final List<Search> searches;

  public Portfolio(
      Problem problem, TrialRunner runner, long seed, List<Function<Board, Search>> searches) {
    board = new Board(problem, runner, seed, searches);
    this.searches = searches.stream().map(search -> search.apply(board)).toList();
  }

  public Candidate search(Effort effort) {
    for (Effort pass : Effort.values()) {
      if (pass.compareTo(effort) <= 0) {
        pass(pass, 1);
      }
    }
    return board.finalists().get(0);
  }

  /** Does a share of one effort's work, and returns what is known after it. */
  public Board pass(Effort effort, double share) {
    if (board.finalists().isEmpty() || !board.problem().stop().outOfTime()) {
      board.begin(effort, share);
      for (Search search : searches) {
        if (search.suits(board)) {
          List<? extends Candidate> found = search.offer(board);
          board.finalists().addAll(found);
        }
      }
      polish(board.fitsWithoutSwaps() ? board.work() : SHARE_FOR_POLISH * board.work());
    }
    return board;
  }

  /** Whether more effort has nothing to add. */
  public boolean ranOutOfIdeas() {
    Problem problem = board.problem();
    return problem.blocks().blockCount() == 0
        || (board.fitsWithoutSwaps() && !problem.choosesLayout());
  }

  private void polish(double work) {
    List<Candidate> finalists = board.finalists();
    List<Candidate> best = finalists.stream().distinct().limit(FINALISTS).toList();
    List<Supplier<Candidate>> trials = new ArrayList<>();
    for (int i = 0; i < FINALISTS; i++) {
      Candidate candidate = best.get(i % best.size());
      SplittableRandom own = board.random().split();
      trials.add(() -> candidate.polished(board.problem(), work / FINALISTS, own));
    }
    finalists.clear();
    finalists.addAll(board.runner().run(trials));
  }
}
