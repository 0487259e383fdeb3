package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.pauli.NormalForm;
import dev.quell.plan.Route;
import dev.quell.search.pauli.NetworkState.Trail;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a network for one run of gates. A rotation runs once it is ready and has weight 1, and
 * nothing is ever uncomputed: the moves for the next one start from where the last one left the
 * frame.
 *
 * <p>Method: a beam, in which states compete with those that have run equally many rotations. A
 * score is what was paid, plus the weighted costs of the agenda's rotations, of the cheapest ready
 * one, and of the frame. A move must make the cheapest ready rotation cheaper, or be one of a few
 * that lower the score. If none does, {@link Elimination} runs one. So it always finishes, with no
 * guarantee of quality, in O(moves · width · edges near a rotation · rows) time. Deterministic.
 *
 * <p>Source: Martiel and Goubault de Brugière, "Architecture aware compilation of quantum circuits
 * via lazy synthesis", arXiv:2012.09663, with a beam in place of their greedy choice.
 */
public final class NetworkBeam {
  /** By a row's axes on an edge, two bits for each move: whether it toggles either slot. */
  private static final int[] TOGGLES = IntStream.range(0, 16).map(NetworkBeam::toggles).toArray();

  private record Arrival(NetworkState state, double score) {}

  /** The states that have run equally many rotations, and what they share. */
  private record Cohort(
      Goal.FrameChange frame,
      long @Nullable [] entering,
      float frameWeight,
      List<Arrival> arrivals) {}

  private final Region region;
  private final CouplingGraph graph;
  private final Goal goal;
  private final boolean backwards;
  private final NetworkWeights weights;
  private final int width;
  private final int agendaSize;
  private final float leastWeight;
  private final float readyWeight;
  private final float nearness;
  private final int mostDetours;
  private final float margin;
  private final float lastDrift;
  private final float driftDecay;
  private final float leastDrift;
  private final Mover mover;
  private final StatePool pool;
  private final Options options;

  /** By the number of rotations run, for the few counts that some state is at. */
  private final @Nullable Cohort[] cohorts;

  private final float[] change = new float[16];
  private final float[] cheapestAfter = new float[16];
  private final long[] levels;
  private final float[] levelWeights;

  NetworkBeam(
      Region region, NormalForm form, boolean backwards, NetworkWeights weights, int width) {
    this.region = region;
    this.backwards = backwards;
    this.width = width;
    graph = region.graph();
    Tuning tuning = region.tuning;
    agendaSize = tuning.getInt(Knob.NETWORK_AGENDA);
    leastWeight = tuning.getFloat(Knob.NETWORK_LEAST_WEIGHT);
    readyWeight = tuning.getFloat(Knob.NETWORK_READY_WEIGHT);
    nearness = tuning.getFloat(Knob.NETWORK_NEAR);
    mostDetours = tuning.getInt(Knob.NETWORK_MOST_DETOURS);
    margin = tuning.getFloat(Knob.NETWORK_MARGIN);
    lastDrift = tuning.getFloat(Knob.NETWORK_LAST_DRIFT);
    driftDecay = tuning.getFloat(Knob.NETWORK_LAST_DRIFT_DECAY);
    leastDrift = tuning.getFloat(Knob.NETWORK_LEAST_DRIFT);
    this.weights = weights;
    goal = new Goal(form, graph.size(), backwards, weights.lead());
    cohorts = new Cohort[goal.size() + 1];
    mover = new Mover(region, weights.delay());
    pool = new StatePool(region, width);
    options = new Options(tuning);
    levels = new long[agendaSize];
    levelWeights = new float[agendaSize];
  }

  /**
   * Says when to give up, from the share of the rotations that have run, what was paid and the
   * work.
   */
  public interface Watch {
    boolean givesUp(double progress, double paid, double work);
  }

  double work() {
    return mover.work();
  }

  /** The network, forwards, from each token's slot at the end that it starts from. */
  @Nullable Network run(int[] slots, Watch watch) {
    NetworkState first = new NetworkState(region, new Agenda(agendaSize));
    first.start(slots);
    mover.reframe(first, cohort(0).frame);
    for (int place = 0; place < Math.min(agendaSize, goal.size()); place++) {
      load(first, place, Objects.requireNonNull(goal.rotation(place)));
    }
    arrive(first);
    for (int count = 0; count < goal.size(); count++) {
      List<NetworkState> beam = best(count);
      if (!beam.isEmpty()) {
        if (watch.givesUp((double) count / goal.size(), beam.get(0).paid, work())) {
          return null;
        }
        Agenda[] agendas = new Agenda[beam.size()];
        Arrays.setAll(agendas, i -> beam.get(i).agenda);
        runOneMore(beam, cohort(count).frameWeight);
        for (Agenda agenda : agendas) {
          pool.release(agenda);
        }
      }
      cohorts[count] = null;
    }
    NetworkState last =
        new Restoration(region, mover, pool, width)
            .finish(best(goal.size()), state -> watch.givesUp(1, state.paid, work()));
    return last == null ? null : network(slots, last);
  }

  /** Cohorts are first asked for in order, which is how the goal's frame moves. */
  private Cohort cohort(int count) {
    Cohort cohort = cohorts[count];
    if (cohort == null) {
      float frameWeight =
          weights.drift() + lastDrift * (float) StrictMath.pow(driftDecay, goal.size() - count);
      cohort =
          new Cohort(
              goal.advance(count),
              goal.rotation(count + agendaSize - 1),
              frameWeight < leastDrift ? 0 : frameWeight,
              new ArrayList<>());
      cohorts[count] = cohort;
    }
    return cohort;
  }

  private List<NetworkState> best(int count) {
    List<Arrival> arrivals = cohort(count).arrivals;
    keepBest(arrivals);
    List<NetworkState> states = new ArrayList<>(arrivals.size());
    for (Arrival arrival : arrivals) {
      states.add(arrival.state);
    }
    return states;
  }

  private void keepBest(List<Arrival> arrivals) {
    arrivals.sort((one, other) -> Double.compare(one.score, other.score));
    while (arrivals.size() > width) {
      NetworkState worst = arrivals.remove(arrivals.size() - 1).state;
      pool.release(worst.agenda);
      pool.release(worst);
    }
  }

  private void runOneMore(List<NetworkState> arrived, float frameWeight) {
    NetworkState fallback = pool.copyOf(arrived.get(0));
    double base = fallback.paid;
    // The scores of the best moves that ran a rotation, with the worst on top.
    PriorityQueue<Float> successes = new PriorityQueue<>(Comparator.reverseOrder());
    float bar = Float.POSITIVE_INFINITY;
    for (List<NetworkState> beam = arrived; !beam.isEmpty(); ) {
      options.clear();
      for (int parent = 0; parent < beam.size(); parent++) {
        offerMoves(beam.get(parent), parent, frameWeight, base);
      }
      List<NetworkState> next = new ArrayList<>();
      for (int i = 0, count = options.sort(), taken = 0;
          i < count && taken < width && options.score(i) < bar;
          i++) {
        NetworkState child = pool.copyOf(beam.get(options.parent(i)));
        mover.move(child, options.edge(i), options.sigma(i), options.tau(i));
        child.detours += options.isDetour(i) ? 1 : 0;
        if (!pool.isNew(child.supportHash() + child.rotationsRun)) {
          pool.release(child);
          continue;
        }
        taken++;
        if (cheapestReady(child) > 0) {
          next.add(child);
          continue;
        }
        arrive(child);
        successes.add(options.score(i));
        bar =
            Math.min(
                bar, successes.size() >= width ? successes.remove() : options.score(i) + margin);
      }
      pool.releaseAll(beam);
      beam = next;
    }
    if (bar < Float.POSITIVE_INFINITY) {
      pool.release(fallback);
    } else {
      int row = Long.numberOfTrailingZeros(fallback.agenda.ready);
      new Elimination(region, mover)
          .gather(fallback, row, fallback.slotOf(row), new BitSet(), 0, frameWeight);
      arrive(fallback);
    }
  }

  private static float cheapestReady(NetworkState state) {
    float cheapest = Float.POSITIVE_INFINITY;
    for (long rows = state.agenda.ready; rows != 0; rows &= rows - 1) {
      cheapest = Math.min(cheapest, state.costs[Long.numberOfTrailingZeros(rows)]);
    }
    return state.agenda.ready == 0 ? 0 : cheapest;
  }

  private static float weightedCosts(NetworkState state, float frameWeight) {
    float sum = frameWeight * Restoration.drift(state);
    for (long rows = state.agenda.priced; rows != 0; rows &= rows - 1) {
      int row = Long.numberOfTrailingZeros(rows);
      sum += state.agenda.weight[row] * state.costs[row];
    }
    return sum;
  }

  private void offerMoves(NetworkState state, int parent, float frameWeight, double base) {
    float cheapest = cheapestReady(state);
    long near = 0;
    for (long rows = state.agenda.ready; rows != 0; rows &= rows - 1) {
      near |=
          state.costs[Long.numberOfTrailingZeros(rows)] <= cheapest + nearness ? rows & -rows : 0;
    }
    float score = (float) (state.paid - base) + weightedCosts(state, frameWeight);
    options.beginState();
    for (int edge = 0; edge < graph.edgeCount(); edge++) {
      int a = graph.low(edge) * state.words;
      int b = graph.high(edge) * state.words;
      if (((state.xs[a] | state.zs[a] | state.xs[b] | state.zs[b]) & near) == 0) {
        continue;
      }
      boolean helps = priceNearRows(state, edge, near, cheapest);
      if (!helps && (state.detours >= mostDetours || !weights.explores())) {
        continue;
      }
      mover.price(state, edge, frameWeight, change);
      for (int axes : Mover.MOVES) {
        boolean detour = !(cheapestAfter[axes] < cheapest);
        boolean pays = change[axes] + readyWeight * (cheapestAfter[axes] - cheapest) < 0;
        if (!detour || (pays && state.detours < mostDetours)) {
          options.add(
              score + change[axes] + readyWeight * cheapestAfter[axes], parent, edge, detour, axes);
        }
      }
    }
  }

  private static int toggles(int axes) {
    int bits = 0;
    for (int i = 0; i < Mover.MOVES.length; i++) {
      int sigma = Mover.MOVES[i] >> 2;
      int tau = Mover.MOVES[i] & 3;
      bits |= Mover.togglesFirst(axes >> 2, axes & 3, sigma, tau) ? 1 << (2 * i) : 0;
      bits |= Mover.togglesFirst(axes & 3, axes >> 2, tau, sigma) ? 2 << (2 * i) : 0;
    }
    return bits;
  }

  /** Finds the cheapest of some rows after each move of an edge; true if any lowers it. */
  private boolean priceNearRows(NetworkState state, int edge, long rows, float cheapest) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    Arrays.fill(cheapestAfter, Float.POSITIVE_INFINITY);
    boolean helps = false;
    for (long left = rows; left != 0; left &= left - 1) {
      int row = Long.numberOfTrailingZeros(left);
      int onA = state.axis(row, a);
      int onB = state.axis(row, b);
      float now = state.costs[row];
      float togglingA = onB == 0 ? now : mover.cost(state, row, a);
      float togglingB = onA == 0 ? now : mover.cost(state, row, b);
      helps |= Math.min(togglingA, togglingB) < cheapest;
      for (int i = 0, changes = TOGGLES[4 * onA + onB];
          i < Mover.MOVES.length;
          i++, changes >>= 2) {
        float cost = (changes & 1) != 0 ? togglingA : (changes & 2) != 0 ? togglingB : now;
        cheapestAfter[Mover.MOVES[i]] =
            cost < cheapestAfter[Mover.MOVES[i]] ? cost : cheapestAfter[Mover.MOVES[i]];
      }
    }
    return helps;
  }

  /** Runs every rotation that can run, and files the state under its new count. */
  private void arrive(NetworkState state) {
    Agenda agenda = pool.copyOf(state.agenda);
    state.agenda = agenda;
    for (long left = agenda.ready; left != 0; ) {
      int row = Long.numberOfTrailingZeros(left);
      left &= left - 1;
      if (mover.cost(state, row, NONE) == 0) {
        int slot = state.slotOf(row);
        state.turnTo(slot, state.axis(row, slot));
        state.trail = new Trail(state.trail, Move.run(goal.index(agenda.place[row]), slot));
        long wereReady = agenda.ready & ~(1L << row);
        agenda.remove(row);
        Cohort cohort = cohort(++state.rotationsRun);
        mover.reframe(state, cohort.frame);
        if (cohort.entering != null) {
          load(state, state.rotationsRun + agendaSize - 1, cohort.entering);
        }
        left |= agenda.ready & ~wereReady;
      }
    }
    agenda.weigh(weights, leastWeight, levels, levelWeights);
    for (long rows = agenda.priced; rows != 0; rows &= rows - 1) {
      int row = Long.numberOfTrailingZeros(rows);
      state.costs[row] = mover.cost(state, row, NONE);
    }
    state.detours = 0;
    Cohort cohort = cohort(state.rotationsRun);
    cohort.arrivals.add(
        new Arrival(
            state,
            state.paid
                + weightedCosts(state, cohort.frameWeight)
                + readyWeight * cheapestReady(state)));
    if (cohort.arrivals.size() > 3 * width) {
      keepBest(cohort.arrivals);
    }
  }

  private void load(NetworkState state, int place, long[] sum) {
    int row = state.agenda.freeRow();
    state.agenda.add(row, place, mover.load(state, row, sum));
  }

  private Network network(int[] start, NetworkState last) {
    int[] end = new int[start.length];
    // Read backwards, a network begins with these axes in the place of X and Z.
    int[][] renamed = new int[start.length][4];
    for (int token = 0; token < end.length; token++) {
      int row = Agenda.ROWS + 2 * token;
      int slot = last.slotOf(row);
      end[token] = slot;
      Arrays.fill(renamed[slot], GateRotations.Y);
      renamed[slot][last.axis(row, slot)] = GateRotations.X;
      renamed[slot][last.axis(row + 1, slot)] = GateRotations.Z;
    }
    IntList steps = new IntList();
    int gates = 0;
    for (Trail trail = last.trail; trail != null; trail = trail.earlier()) {
      int step = trail.step();
      gates += Move.isGate(step) ? 1 : 0;
      int a = Move.first(step);
      int b = Move.second(step);
      steps.add(
          backwards && Move.isGate(step)
              ? Move.gate(a, renamed[a][Move.sigma(step)], b, renamed[b][Move.tau(step)])
              : step);
    }
    double spread = gates == 0 ? 1 : last.spread / (2.0 * gates);
    return backwards
        ? new Network(end, steps.toArray(), start, spread)
        : new Network(start, Route.reverse(steps.toArray()), end, spread);
  }
}
