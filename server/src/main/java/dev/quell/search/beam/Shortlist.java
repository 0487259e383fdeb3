package dev.quell.search.beam;

import dev.quell.search.BestMoves;
import java.util.Arrays;

/**
 * Scored options, from which a beam picks the best few that lead to different states.
 *
 * <p>An option is a parent state and a move, so nothing is copied until it has been picked.
 */
final class Shortlist {
  private int[] parents = new int[16];
  private int[] moves = new int[16];
  private long[] hashes = new long[16];
  private int size;

  /** The numbers of options. */
  private final BestMoves picks = new BestMoves(Integer.SIZE);

  void add(int parent, int move, long hash, float score) {
    if (size == 0) {
      picks.clear();
    } else if (size == moves.length) {
      parents = Arrays.copyOf(parents, 2 * size);
      moves = Arrays.copyOf(moves, 2 * size);
      hashes = Arrays.copyOf(hashes, 2 * size);
    }
    parents[size] = parent;
    moves[size] = move;
    hashes[size] = hash;
    picks.add(score, size++);
  }

  /** Empties the list, and returns how many picks can be read until the next {@link #add}. */
  int pick(int width) {
    if (size == 0) {
      return 0;
    }
    picks.dropDuplicates(hashes);
    picks.keepBest(width);
    size = 0;
    return picks.size();
  }

  int parent(int pick) {
    return parents[(int) picks.move(pick)];
  }

  int move(int pick) {
    return moves[(int) picks.move(pick)];
  }

  float score(int pick) {
    return picks.score(pick);
  }
}
