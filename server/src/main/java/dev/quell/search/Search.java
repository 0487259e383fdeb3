package dev.quell.search;

import dev.quell.plan.Candidate;
import java.util.List;

/**
 * One way to look for candidates. The portfolio makes one for each problem, and gives it a turn at
 * each effort, so it may keep what it has learnt.
 */
public interface Search {
  /**
   * Whether it replaces gates. Such a search takes its turn after the others and their polishing,
   * and draws from {@link Board#ownRandom}. So they find the same with it as without.
   */
  default boolean rewrites() {
    return false;
  }

  /** Whether it can add anything, given the circuit and what the searches before it have found. */
  boolean suits(Board board);

  /** Does the work of the board's effort. It may find nothing. */
  List<? extends Candidate> offer(Board board);
}
