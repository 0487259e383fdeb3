package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Z;

import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Takes any stabiliser state apart on a patch of the chip. Backwards, that prepares it.
 *
 * <p>Method: a beam search that frees one qubit at each level. It finds a stabiliser near a qubit
 * that the others can do without, and folds it along its tree into that qubit. It knows only the
 * state and no basis, so all locally equivalent graphs are one to it. Time runs backwards from the
 * readout, as a device schedules. At most O(n²) gates for n qubits, and O(n⁴ / 64) time for each
 * place in the beam.
 */
final class Disentangler {
  private static final int TRIES = 24;
  private static final int WIDEST = 2000;

  /** A qubit that is behind the latest one will have to wait for about this share of the gap. */
  private static final double SHARE_WAITED = 0.3;

  private static final double WORDS_PER_MICROSECOND = 300;
  private static final int WORDS_PER_QUBIT_AND_TRY = 8;

  /** What is left after some qubits were freed. */
  private record Remainder(
      Syndromes state, boolean[] gone, double[] clocks, double loss, @Nullable Fold last) {}

  /** Frees one more qubit. */
  private record Fold(
      Remainder from, int qubit, List<Link> links, double[] clocks, double loss, double score) {}

  private final Syndromes whole;
  private final Patch patch;
  private final SplittableRandom random;
  private final StopCondition stop;
  private final NearStabiliser near;
  private final double[] ready;
  private final int[] order;

  Disentangler(Syndromes whole, Patch patch, SplittableRandom random, StopCondition stop) {
    this.whole = whole;
    this.patch = patch;
    this.random = random;
    this.stop = stop;
    near = new NearStabiliser(patch.graph);
    ready = new double[whole.width];
    order = new int[whole.width];
  }

  /** A greedy pass shows how wide a beam the work allows. */
  Preparation search(double microseconds) {
    Preparation greedy = beam(1);
    int width =
        (int) Math.min(WIDEST, microseconds * WORDS_PER_MICROSECOND / (double) near.work - 1);
    Preparation wide = width > 1 ? beam(width) : greedy;
    return wide.loss() < greedy.loss() ? wide : greedy;
  }

  private Preparation beam(int width) {
    int count = whole.width;
    List<Remainder> beam =
        List.of(new Remainder(whole, new boolean[count], new double[count], 0, null));
    for (int level = 0; level < count; level++) {
      int kept = stop.outOfTime() ? 1 : width;
      List<Fold> folds = new ArrayList<>();
      for (Remainder each : beam) {
        int[] removable = patch.removable(each.gone);
        for (int i = 0; i < TRIES; i++) {
          folds.add(fold(each, removable[random.nextInt(removable.length)]));
        }
      }
      folds.sort(Comparator.comparingDouble(Fold::score));
      beam = new ArrayList<>();
      for (int i = 0; i < folds.size() && beam.size() < kept; i++) {
        if (i == 0 || folds.get(i).score > folds.get(i - 1).score) {
          beam.add(after(folds.get(i)));
        }
      }
    }
    List<Link> links = new ArrayList<>();
    for (Fold fold = beam.get(0).last; fold != null; fold = fold.from.last) {
      links.addAll(0, fold.links);
    }
    return new Preparation(patch.sites, links, beam.get(0).loss);
  }

  private static Remainder after(Fold fold) {
    Syndromes state = new Syndromes(fold.from.state);
    fold.links.forEach(state::apply);
    boolean[] gone = fold.from.gone.clone();
    gone[fold.qubit] = true;
    return new Remainder(state, gone, fold.clocks, fold.loss, fold);
  }

  private Fold fold(Remainder from, int root) {
    near.search(from.state, from.gone, root, random);
    near.work += (long) WORDS_PER_QUBIT_AND_TRY * whole.width;
    double[] clocks = from.clocks.clone();
    int count = orderBranches(clocks);
    // A graph state stays one if every gate is a cz, and that keeps a sparse one sparse.
    boolean prefersZ = random.nextBoolean();
    List<Link> links = new ArrayList<>(count + 2);
    double loss = from.loss;
    for (int i = 0; i < count; i++) {
      int at = order[i];
      int up = near.parent[at];
      int child = near.qubit[at];
      int parent = near.qubit[up];
      int gates = 1;
      if (near.axis[up] == 0) {
        near.axis[up] = Z;
        links.add(new Link(child, across(near.axis[at], prefersZ), parent, Z));
        gates++;
      }
      links.add(new Link(child, near.axis[at], parent, across(near.axis[up], prefersZ)));
      double start = Math.max(clocks[child], clocks[parent]);
      loss +=
          gates * patch.loss[near.edge[at]]
              + patch.waitingRate[child] * (start - clocks[child])
              + patch.waitingRate[parent] * (start - clocks[parent]);
      clocks[child] = clocks[parent] = start + gates * patch.seconds[near.edge[at]];
    }
    return new Fold(from, root, links, clocks, loss, loss + waitsAhead(from.gone, root, clocks));
  }

  /** Lists the positions that the stabiliser must cross, each before its parent, soonest first. */
  private int orderBranches(double[] clocks) {
    for (int at = 0; at < near.size; at++) {
      ready[at] = near.axis[at] == 0 ? -1 : clocks[near.qubit[at]];
    }
    int count = 0;
    for (int at = near.size - 1; at > 0; at--) {
      if (ready[at] >= 0) {
        int up = near.parent[at];
        double own = Math.max(ready[up], clocks[near.qubit[up]]);
        ready[up] = Math.max(own, ready[at] + patch.seconds[near.edge[at]]);
        int place = count++;
        for (; place > 0 && ready[order[place - 1]] > ready[at]; place--) {
          order[place] = order[place - 1];
        }
        order[place] = at;
      }
    }
    return count;
  }

  private int across(int axis, boolean prefersZ) {
    return prefersZ ? (axis == Z ? X : Z) : 1 + (axis + random.nextInt(2)) % 3;
  }

  private double waitsAhead(boolean[] gone, int freed, double[] clocks) {
    double latest = 0;
    double rates = 0;
    double passed = 0;
    for (int qubit = 0; qubit < clocks.length; qubit++) {
      if (!gone[qubit] && qubit != freed) {
        latest = Math.max(latest, clocks[qubit]);
        rates += patch.waitingRate[qubit];
        passed += patch.waitingRate[qubit] * clocks[qubit];
      }
    }
    return SHARE_WAITED * (latest * rates - passed);
  }
}
