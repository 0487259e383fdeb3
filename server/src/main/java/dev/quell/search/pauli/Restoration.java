package dev.quell.search.pauli;

import dev.quell.device.CouplingGraph;
import dev.quell.work.Knob;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Ends a network: makes moves until each token's X and Z are on one slot again, so that the
 * Clifford that is left is a permutation and one-qubit gates.
 *
 * <p>Method: a beam on the summed costs of the frame's rows. When that sum stops falling, {@link
 * Elimination} finishes one token on a slot that is then closed. So it ends after at most as many
 * stalls as there are slots.
 */
final class Restoration {

  private final CouplingGraph graph;
  private final Mover mover;
  private final Elimination elimination;
  private final StatePool pool;
  private final int width;
  private final float frameWeight;
  private final int patience;
  private final Options options;
  private final BitSet closed = new BitSet();
  private final float[] change = new float[16];
  private final long[] unfinished;

  Restoration(Region region, Mover mover, StatePool pool, int width) {
    graph = region.graph();
    this.mover = mover;
    this.pool = pool;
    this.width = width;
    options = new Options(region.tuning);
    frameWeight = region.tuning.getFloat(Knob.RESTORATION_FRAME_WEIGHT);
    patience = region.tuning.getInt(Knob.RESTORATION_PATIENCE);
    elimination = new Elimination(region, mover);
    unfinished = new long[1 + (2 * graph.size() + 63) / 64];
  }

  static float drift(NetworkState state) {
    float sum = 0;
    for (int row = Agenda.ROWS; row < state.costs.length; row++) {
      sum += state.costs[row];
    }
    return sum;
  }

  /** The cheapest end that it finds for any of some states; null if it is told to give up. */
  @Nullable NetworkState finish(List<NetworkState> states, Predicate<NetworkState> givesUp) {
    List<NetworkState> beam = states;
    NetworkState closest = pool.copyOf(beam.get(0));
    NetworkState best = null;
    for (int stalled = 0; ; stalled++) {
      for (NetworkState state : beam) {
        if (drift(state) == 0 && (best == null || state.paid < best.paid)) {
          best = pool.copyOf(state);
        }
        if (drift(state) < drift(closest)) {
          closest.copy(state);
          stalled = 0;
        }
      }
      if (best != null || givesUp.test(closest)) {
        return best;
      }
      List<NetworkState> next = stalled < patience ? step(beam) : new ArrayList<>();
      pool.releaseAll(beam);
      if (next.isEmpty()) {
        // Closing a token that is finished already changes nothing, so it goes on to one that is
        // not.
        for (long before = closest.spread; closest.spread == before; ) {
          elimination.closeOneSlot(closest, closed, frameWeight);
        }
        next.add(pool.copyOf(closest));
        stalled = 0;
      }
      beam = next;
    }
  }

  private List<NetworkState> step(List<NetworkState> beam) {
    options.clear();
    for (int parent = 0; parent < beam.size(); parent++) {
      offerMoves(beam.get(parent), parent, beam.get(0).paid);
    }
    List<NetworkState> next = new ArrayList<>();
    for (int i = 0, count = options.sort(); i < count && next.size() < width; i++) {
      NetworkState child = pool.copyOf(beam.get(options.parent(i)));
      mover.move(child, options.edge(i), options.sigma(i), options.tau(i));
      if (pool.isNew(child.supportHash() + closed.cardinality())) {
        next.add(child);
      } else {
        pool.release(child);
      }
    }
    return next;
  }

  private void offerMoves(NetworkState state, int parent, double base) {
    Arrays.fill(unfinished, 0);
    for (int row = Agenda.ROWS; row < state.costs.length; row++) {
      unfinished[row >> 6] |= state.costs[row] > 0 ? 1L << row : 0;
    }
    float score = (float) (state.paid - base) + frameWeight * drift(state);
    options.beginState();
    for (int edge = 0; edge < graph.edgeCount(); edge++) {
      int a = graph.low(edge);
      int b = graph.high(edge);
      if (!closed.get(a) && !closed.get(b) && (isUnfinished(state, a) || isUnfinished(state, b))) {
        mover.price(state, edge, frameWeight, change);
        for (int axes : Mover.MOVES) {
          options.add(score + change[axes], parent, edge, false, axes);
        }
      }
    }
  }

  private boolean isUnfinished(NetworkState state, int slot) {
    long rows = 0;
    for (int word = 1; word < state.words; word++) {
      rows |=
          (state.xs[slot * state.words + word] | state.zs[slot * state.words + word])
              & unfinished[word];
    }
    return rows != 0;
  }
}
