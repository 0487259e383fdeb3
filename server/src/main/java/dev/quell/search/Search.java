package dev.quell.search;

import java.util.SplittableRandom;

/**
 * One way to look for candidates. The portfolio makes one for each problem, and gives it a turn at
 * each effort. It may keep its own state between turns, but changes nobody else's.
 */
public interface Search {
  /** Makes the search for one problem. */
  @FunctionalInterface
  interface Factory {
    Search create(Setting setting);
  }

  /**
   * Whether it replaces gates. Such a search draws only from {@link Setting#ownRandom}, so the
   * others' draws are the same with it as without.
   */
  default boolean rewrites() {
    return false;
  }

  /** Whether it can add anything, given the circuit and what is known by this turn. */
  boolean suits(Turn turn);

  /**
   * Does the work of one turn. It may find nothing.
   *
   * @param random only for the calling thread; split it before trials run
   */
  Findings take(Turn turn, SplittableRandom random);
}
