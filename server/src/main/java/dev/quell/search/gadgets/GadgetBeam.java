package dev.quell.search.gadgets;

import static dev.quell.plan.Layout.NONE;

import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Routes the gadgets of one run, in any order that commutation allows.
 *
 * <p>Method: a beam, in which states compete with those that have run equally many gadgets. A child
 * gathers the tokens of one of the nearest gadgets that are ready, each time by the swap that
 * scores best among those that bring a token closer. So it always finishes, with no guarantee of
 * quality, in O(width · gadgets²) time. Deterministic.
 */
final class GadgetBeam {
  /** Scores this close are of one state, reached in two ways. */
  private static final float SAME = 1e-3f;

  private final Terrain terrain;
  private final Gadgets gadgets;
  private final GadgetMover mover;
  private final int width;
  private final int choices;

  /** By the number of gadgets that have run, the best states first. */
  private final List<List<GadgetState>> cohorts = new ArrayList<>();

  GadgetBeam(Terrain terrain, Gadgets gadgets, GadgetMover mover, int width, Tuning tuning) {
    this.terrain = terrain;
    this.gadgets = gadgets;
    this.mover = mover;
    this.width = width;
    choices = tuning.getInt(Knob.GADGET_CHOICES);
    for (int count = 0; count <= gadgets.levels.length; count++) {
      cohorts.add(new ArrayList<>());
    }
  }

  /** The best state in which all have run, from each token's slot; null if time runs out. */
  @Nullable GadgetState run(int[] entry) {
    GadgetState first = mover.start(entry);
    cohorts.get(first.count).add(first);
    for (int count = 0; count < gadgets.levels.length; count++) {
      if (terrain.stop.outOfTime()) {
        return null;
      }
      cohorts.set(count, List.of()).forEach(this::expand);
    }
    return cohorts.get(gadgets.levels.length).get(0);
  }

  private void expand(GadgetState state) {
    for (int g : nearest(state)) {
      int[] tokens = gadgets.all.get(g).tokens();
      gather(state, g, tokens[0], false);
      gather(state, g, tokens[tokens.length - 1], false);
      if (tokens.length > 2 || state.gaps[g] > 1) {
        gather(state, g, tokens[(tokens.length - 1) / 2], true);
      }
    }
  }

  /** A root that may move meets its nearest token halfway. The others come to it. */
  private void gather(GadgetState state, int g, int root, boolean rootMoves) {
    GadgetState child = new GadgetState(state);
    while (!child.hasRun(g)) {
      mover.swap(child, bestSwap(child, gadgets.all.get(g).tokens(), root, rootMoves));
    }
    admit(child);
  }

  private int[] nearest(GadgetState state) {
    long[] best = new long[choices];
    Arrays.fill(best, Long.MAX_VALUE);
    for (int g = 0; g < state.gaps.length; g++) {
      if (!state.hasRun(g) && state.isReady(g, gadgets.all.get(g))) {
        // The bits of floats that are not negative sort as the floats do.
        float price = Math.max(0, mover.priceOfGathering(state, g));
        long entry = (long) Float.floatToIntBits(price) << 32 | g;
        if (entry < best[choices - 1]) {
          best[choices - 1] = entry;
          Arrays.sort(best);
        }
      }
    }
    return Arrays.stream(best).filter(e -> e != Long.MAX_VALUE).mapToInt(e -> (int) e).toArray();
  }

  /** Narrows the least distance between the tokens that are joined to the root and the others. */
  private int bestSwap(GadgetState state, int[] tokens, int root, boolean rootMoves) {
    int[] slots = new int[tokens.length];
    int joined = 1;
    for (int i = 0, other = 1; i < tokens.length; i++) {
      slots[tokens[i] == root ? 0 : other++] = state.slotOf[tokens[i]];
    }
    while (true) {
      int inner = 0;
      int outer = joined;
      for (int i = 0; i < joined; i++) {
        for (int k = joined; k < slots.length; k++) {
          if (terrain.hops(slots[i], slots[k]) < terrain.hops(slots[inner], slots[outer])) {
            inner = i;
            outer = k;
          }
        }
      }
      int far = slots[outer];
      if (terrain.hops(slots[inner], far) > 1) {
        return bestStep(state, far, slots[inner], rootMoves && joined == 1);
      }
      slots[outer] = slots[joined];
      slots[joined++] = far;
    }
  }

  private int bestStep(GadgetState state, int mobile, int goal, boolean eitherEnd) {
    int best = NONE;
    float least = Float.POSITIVE_INFINITY;
    for (int end = 0; end < (eitherEnd ? 2 : 1); end++) {
      int from = end == 0 ? mobile : goal;
      int to = end == 0 ? goal : mobile;
      for (int k = 0; k < terrain.graph.degree(from); k++) {
        if (terrain.hops(to, terrain.graph.neighbours(from)[k]) < terrain.hops(to, from)) {
          int edge = terrain.graph.edges(from)[k];
          float price = mover.priceOfSwap(state, edge);
          if (best == NONE || price < least) {
            least = price;
            best = edge;
          }
        }
      }
    }
    return best;
  }

  private void admit(GadgetState state) {
    mover.score(state);
    List<GadgetState> cohort = cohorts.get(state.count);
    int place = cohort.size();
    while (place > 0 && state.score < cohort.get(place - 1).score - SAME) {
      place--;
    }
    if (place < width && (place == 0 || state.score > cohort.get(place - 1).score + SAME)) {
      cohort.add(place, state);
      cohort.subList(Math.min(width, cohort.size()), cohort.size()).clear();
    }
  }
}
