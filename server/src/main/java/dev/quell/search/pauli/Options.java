package dev.quell.search.pauli;

import dev.quell.search.BestMoves;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;

/** The moves that the states of one step offer, to be tried best first. */
final class Options {

  /** In bits: 13 for the parent's number, 18 for the edge, 1 for a detour, and 2 for each axis. */
  private final BestMoves moves = new BestMoves(36);

  private final int perState;

  Options(Tuning tuning) {
    perState = tuning.getInt(Knob.NETWORK_MOVES_PER_STATE);
  }

  void clear() {
    moves.clear();
  }

  void beginState() {
    moves.beginGroup();
  }

  void add(float score, int parent, int edge, boolean detour, int axes) {
    moves.addToGroup(score, (long) parent << 23 | edge << 5 | (detour ? 16 : 0) | axes, perState);
  }

  /** Sorts them, and returns how many there are. */
  int sort() {
    moves.sort();
    return moves.size();
  }

  float score(int i) {
    return moves.score(i);
  }

  int parent(int i) {
    return (int) (moves.move(i) >> 23);
  }

  int edge(int i) {
    return (int) moves.move(i) >> 5 & (1 << 18) - 1;
  }

  boolean isDetour(int i) {
    return (moves.move(i) & 16) != 0;
  }

  int sigma(int i) {
    return (int) moves.move(i) >> 2 & 3;
  }

  int tau(int i) {
    return (int) moves.move(i) & 3;
  }
}
