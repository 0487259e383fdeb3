package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.device.CouplingGraph;
import dev.quell.search.pauli.NetworkState.Trail;
import dev.quell.work.Knob;
import java.util.Arrays;

/** Changes the rows of states, and prices the nine moves of an edge. One serves one thread. */
final class Mover {
  /** The nine moves of an edge, each as 4σ + τ. */
  static final int[] MOVES = {5, 6, 7, 9, 10, 11, 13, 14, 15};

  private static final double WORK_PER_LOOKUP = 0.007;
  private static final double WORK_PER_TREE_STEP = 0.001;
  private static final long X_ROWS = 0x5555555555555555L;

  private final Region region;
  private final CouplingGraph graph;
  private final SupportCosts supports;
  private final float horizonCost;
  private final float clockCost;
  private final int[] support;
  private final int[] scratch;
  private final long[] newBits;

  /**
   * By four times a row's axis on one slot plus that on the other, what toggling the one changes.
   */
  private final float[] togglingFirst = new float[16];

  private final float[] togglingSecond = new float[16];

  private long lookups;
  private double supportCost;

  Mover(Region region, float delay) {
    this.region = region;
    graph = region.graph();
    supports = region.supportCosts();
    float forTheEnd = region.tuning.getFloat(Knob.NETWORK_WAITING_AT_END);
    horizonCost = forTheEnd * delay * region.waitCost;
    clockCost = (1 - forTheEnd) * delay * region.waitCost / graph.size();
    support = new int[graph.size()];
    scratch = new int[graph.size()];
    newBits = new long[2 * ((2 * graph.size() + 63) / 64)];
  }

  /**
   * About how many microseconds it has worked. What the table held depends on other threads, so
   * this takes the cost of working out a support from the size of some of them.
   */
  double work() {
    double misses =
        graph.size() <= SupportCosts.MOST_INDEX_BITS
            ? 0
            : supportCost * supportCost / Math.max(1, lookups);
    return WORK_PER_LOOKUP * lookups + WORK_PER_TREE_STEP * misses;
  }

  /** Of a row's support with one slot added or taken away; -1 leaves it as it is. */
  float cost(NetworkState state, int row, int toggled) {
    long key = toggled == NONE ? state.keys[row] : state.keys[row] ^ supports.keyOf(toggled);
    float cost = supports.known(key);
    return cost >= 0 ? cost : learn(state, row, toggled, key);
  }

  private float learn(NetworkState state, int row, int toggled, long key) {
    int count = 0;
    for (int slot = 0, at = row >> 6; slot < support.length; slot++, at += state.words) {
      support[count] = slot;
      count += (int) ((state.xs[at] | state.zs[at]) >> row & 1) ^ (slot == toggled ? 1 : 0);
    }

    return supports.learn(key, support, count, scratch);
  }

  /** Whether a move with these axes changes if a Pauli with those axes acts on its first slot. */
  static boolean togglesFirst(int onFirst, int onSecond, int sigma, int tau) {
    return onSecond != 0 && onSecond != tau && (onFirst == 0 || onFirst == sigma);
  }

  /** Writes the change in score for C(σ, τ) on an edge to {@code change[4σ + τ]}. */
  void price(NetworkState state, int edge, float frameWeight, float[] change) {
    int a = graph.low(edge);
    int b = graph.high(edge);

    addToggling(state, a, b, frameWeight, togglingFirst);
    addToggling(state, b, a, frameWeight, togglingSecond);
    float clockA = state.clocks[a];
    float clockB = state.clocks[b];
    float base = region.gateCost[edge] - clockCost * (clockA + clockB);
    float gateTime = region.gateTime[edge];
    for (int sigma = 1; sigma <= 3; sigma++) {
      int s1 = sigma == 3 ? 1 : sigma + 1;
      int s2 = s1 ^ sigma;
      boolean turnsA = state.axes[a] != sigma;
      float forSigma =
          base + togglingSecond[s1] + togglingSecond[s2] + (turnsA ? region.pulseCost[a] : 0);
      float readyA = turnsA ? clockA + region.pulseTime[a] : clockA;
      for (int tau = 1; tau <= 3; tau++) {
        int t1 = tau == 3 ? 1 : tau + 1;
        int t2 = t1 ^ tau;
        boolean turnsB = state.axes[b] != tau;
        float readyB = turnsB ? clockB + region.pulseTime[b] : clockB;
        float finish = (readyA > readyB ? readyA : readyB) + gateTime;
        change[4 * sigma + tau] =
            forSigma
                + (turnsB ? region.pulseCost[b] : 0)
                + timeCost(state, finish)
                + (togglingFirst[t1] + togglingFirst[t2])
                + (togglingFirst[4 * sigma + t1] + togglingFirst[4 * sigma + t2])
                + (togglingSecond[4 * tau + s1] + togglingSecond[4 * tau + s2]);
      }
    }
  }

  private float timeCost(NetworkState state, float finish) {
    return 2 * clockCost * finish
        + (finish > state.horizon ? horizonCost * (finish - state.horizon) : 0);
  }

  /** A move can toggle a slot only in the rows that act on the other. This is the hot loop. */
  private void addToggling(
      NetworkState state, int toggled, int other, float frameWeight, float[] sums) {
    Arrays.fill(sums, 0);
    long slotKey = supports.keyOf(toggled);
    float[] weights = state.agenda.weight;
    long[] keys = state.keys;
    float[] costs = state.costs;
    for (int word = 0; word < (frameWeight > 0 ? state.words : 1); word++) {
      long xs = state.xs[toggled * state.words + word];
      long zs = state.zs[toggled * state.words + word];
      long otherXs = state.xs[other * state.words + word];
      long otherZs = state.zs[other * state.words + word];
      long rows = (otherXs | otherZs) & (word == 0 ? state.agenda.priced : -1);
      lookups += Long.bitCount(rows) + 8;
      supportCost +=
          rows == 0
              ? 0
              : Long.bitCount(rows) * state.costs[64 * word + Long.numberOfTrailingZeros(rows)];
      for (; rows != 0; rows &= rows - 1) {
        int bit = Long.numberOfTrailingZeros(rows);
        int row = 64 * word + bit;
        long key = keys[row] ^ slotKey;
        float cost = supports.known(key);
        cost = cost >= 0 ? cost : learn(state, row, toggled, key);
        int axes =
            (int)
                ((otherXs >> bit & 1)
                    | (otherZs >> bit & 1) << 1
                    | (xs >> bit & 1) << 2
                    | (zs >> bit & 1) << 3);
        sums[axes & 15] += (word == 0 ? weights[bit] : frameWeight) * (cost - costs[row]);
      }
    }
  }

  private float gateCost(NetworkState state, int edge, int sigma, int tau) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    float finish = finish(state, edge, sigma, tau);
    return region.gateCost[edge]
        + (state.axes[a] == sigma ? 0 : region.pulseCost[a])
        + (state.axes[b] == tau ? 0 : region.pulseCost[b])
        + timeCost(state, finish)
        - clockCost * (state.clocks[a] + state.clocks[b]);
  }

  private float finish(NetworkState state, int edge, int sigma, int tau) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    float first = state.clocks[a] + (state.axes[a] == sigma ? 0 : region.pulseTime[a]);
    float second = state.clocks[b] + (state.axes[b] == tau ? 0 : region.pulseTime[b]);
    return Math.max(first, second) + region.gateTime[edge];
  }

  /** Makes C(σ, τ) on an edge, with σ on its lower slot. */
  void move(NetworkState state, int edge, int sigma, int tau) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    state.paid += gateCost(state, edge, sigma, tau);
    state.clocks[a] = state.clocks[b] = finish(state, edge, sigma, tau);
    state.horizon = Math.max(state.horizon, state.clocks[a]);
    state.axes[a] = (byte) sigma;
    state.axes[b] = (byte) tau;
    state.trail = new Trail(state.trail, Move.gate(a, sigma, b, tau));
    for (int word = 0; word < state.words; word++) {
      long changed = conjugate(state, word, a, sigma, b, tau);
      for (changed &= word == 0 ? state.agenda.priced : -1; changed != 0; changed &= changed - 1) {
        int row = 64 * word + Long.numberOfTrailingZeros(changed);
        state.costs[row] = cost(state, row, NONE);
      }
    }
  }

  /** Changes one word of rows as a move does, and returns those whose support changes. */
  private long conjugate(NetworkState state, int word, int a, int sigma, int b, int tau) {
    long againstSigma = anticommuting(state, a * state.words + word, sigma);
    long againstTau = anticommuting(state, b * state.words + word, tau);
    return multiply(state, a, word, sigma, againstTau)
        | multiply(state, b, word, tau, againstSigma);
  }

  private static long anticommuting(NetworkState state, int at, int axis) {
    return (state.zs[at] & -(axis & 1)) ^ (state.xs[at] & -(axis >> 1));
  }

  /** Multiplies some rows by an axis on a slot, and returns those whose support changes. */
  private long multiply(NetworkState state, int slot, int word, int axis, long rows) {
    int at = slot * state.words + word;
    long before = state.xs[at] | state.zs[at];
    state.xs[at] ^= rows & -(axis & 1);
    state.zs[at] ^= rows & -(axis >> 1);
    state.spread += word == 0 ? 0 : Long.bitCount((before | before >>> 1) & X_ROWS);
    return rekey(state, slot, word, before ^ (state.xs[at] | state.zs[at]));
  }

  private long rekey(NetworkState state, int slot, int word, long toggled) {
    for (long rows = toggled; rows != 0; rows &= rows - 1) {
      state.keys[64 * word + Long.numberOfTrailingZeros(rows)] ^= supports.keyOf(slot);
    }
    return toggled;
  }

  /** Makes a row of the agenda a product of the frame's, and returns the rows that anticommute. */
  long load(NetworkState state, int row, long[] sum) {
    long anticommuting = 0;
    long key = 0;
    for (int slot = 0, at = 0; slot < support.length; slot++, at += state.words) {
      long x = parity(state.xs, at, sum);
      long z = parity(state.zs, at, sum);
      anticommuting ^= (state.zs[at] & -x) ^ (state.xs[at] & -z);
      state.xs[at] = (state.xs[at] & ~(1L << row)) | x << row;
      state.zs[at] = (state.zs[at] & ~(1L << row)) | z << row;
      key ^= supports.keyOf(slot) & -(x | z);
    }
    state.keys[row] = key;
    return anticommuting;
  }

  private static long parity(long[] bits, int at, long[] sum) {
    long ones = 0;
    for (int word = 0; word < sum.length; word++) {
      ones ^= bits[at + 1 + word] & sum[word];
    }
    return Long.bitCount(ones) & 1;
  }

  /** Moves a state on to the next frame. */
  void reframe(NetworkState state, Goal.FrameChange change) {
    int words = state.words - 1;
    for (int slot = 0, at = 0;
        slot < support.length && change.rows().length > 0;
        slot++, at += state.words) {
      System.arraycopy(state.xs, at + 1, newBits, 0, words);
      System.arraycopy(state.zs, at + 1, newBits, words, words);
      for (int i = 0; i < change.rows().length; i++) {
        int row = change.rows()[i];
        int word = row >> 6;
        newBits[word] =
            (newBits[word] & ~(1L << row)) | parity(state.xs, at, change.sums()[i]) << row;
        newBits[words + word] =
            (newBits[words + word] & ~(1L << row)) | parity(state.zs, at, change.sums()[i]) << row;
      }
      for (int word = 0; word < words; word++) {
        int own = at + 1 + word;
        rekey(
            state,
            slot,
            1 + word,
            (state.xs[own] | state.zs[own]) ^ (newBits[word] | newBits[words + word]));
        state.xs[own] = newBits[word];
        state.zs[own] = newBits[words + word];
      }
    }
    for (int row : change.rows()) {
      state.costs[Agenda.ROWS + row] = cost(state, Agenda.ROWS + row, NONE);
    }
  }
}
