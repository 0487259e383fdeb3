package dev.quell.search;

import dev.quell.plan.Candidate;
import dev.quell.plan.Problem;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Spends an effort on the searches that suit a circuit, and keeps the best candidate.
 *
 * <p>The searches take turns in the order given, and the best few candidates are then polished.
 * Each effort is one more pass that begins where the last one ended, so more effort never gives a
 * worse result. A candidate that rewrites gates must win by its margin.
 */
public final class Portfolio {
  public static final int FINALISTS = 4;

  /** Of the work, when the circuit needs swaps. Without them, polishing is all there is to do. */
  private static final double SHARE_FOR_POLISH = 0.12;

  /** Once rewriting is at this share of the best route, more effort on swaps cannot catch up. */
  private static final double OUTCLASSED = 0.5;

  private final Board board;
  private final List<Search> searches;

  public Portfolio(
      Problem problem, TrialRunner runner, long seed, List<Function<Board, Search>> searches) {
    board = new Board(problem, runner, seed);
    this.searches = searches.stream().map(search -> search.apply(board)).toList();
  }

  public Candidate search(Effort effort) {
    Comparator<Candidate> ranking = Candidate.ranking(board.problem().objective());
    List<Candidate> winners = new ArrayList<>();
    for (Effort pass : Effort.values()) {
      if (pass.compareTo(effort) <= 0) {
        boolean outclassed =
            !winners.isEmpty()
                && value(Collections.min(winners, ranking))
                    < OUTCLASSED * value(board.finalists().get(0));
        if (outclassed) {
          board.begin(pass, 1);
        } else {
          pass(pass, 1);
        }
        Candidate route = board.finalists().get(0);
        winners.add(0, route);
        rewritten().stream().filter(other -> winsByItsMargin(other, route)).forEach(winners::add);
      }
    }
    return Collections.min(winners, ranking);
  }

  private List<Candidate> rewritten() {
    List<Candidate> found = new ArrayList<>();
    for (Search search : searches) {
      if (search.rewrites() && !board.problem().stop().outOfTime() && search.suits(board)) {
        found.addAll(search.offer(board));
      }
    }
    double work =
        SHARE_FOR_POLISH * Budget.withoutRouting(board.problem().blocks(), board.effort());
    SplittableRandom random = board.ownRandom(board.effort().name());
    return polished(found, work / FINALISTS, random);
  }

  private boolean winsByItsMargin(Candidate candidate, Candidate route) {
    return value(candidate) * candidate.margin() < value(route);
  }

  private double value(Candidate candidate) {
    return board.problem().objective().value(candidate.estimate());
  }

  /** Does a share of one effort's work with swaps, and returns what is known after it. */
  public Board pass(Effort effort, double share) {
    if (board.finalists().isEmpty() || !board.problem().stop().outOfTime()) {
      board.begin(effort, share);
      for (Search search : searches) {
        if (!search.rewrites() && search.suits(board)) {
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
    finalists.clear();
    List<Candidate> inTurn =
        IntStream.range(0, FINALISTS).mapToObj(i -> best.get(i % best.size())).toList();
    finalists.addAll(polished(inTurn, work / FINALISTS, board.random()));
  }

  private List<Candidate> polished(
      List<Candidate> candidates, double each, SplittableRandom random) {
    List<Supplier<Candidate>> trials = new ArrayList<>();
    for (Candidate candidate : candidates) {
      SplittableRandom own = random.split();
      trials.add(() -> candidate.polished(board.problem(), each, own));
    }
    return board.runner().run(trials);
  }
}
