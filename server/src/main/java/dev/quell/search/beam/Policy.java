package dev.quell.search.beam;

import com.google.common.primitives.Ints;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Precedence;
import dev.quell.circuit.Rounds;
import dev.quell.search.beam.Trial.Beam;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.SplittableRandom;

/**
 * What suits one circuit, from a few of its features.
 *
 * <p>A circuit that commutes widely is short for its difficulty, and gives the frontier beam much
 * to choose from. In a dense one nearly all pairs meet. A parallel one, such as quantum volume, has
 * most qubits busy in every round: it depends most on its first layout, and an arithmetic circuit
 * least. The knobs for those two are blended by the share of busy qubits. In a long circuit the
 * many choices average out, so its trials differ in little but their width.
 */
final class Policy {
  private static final double FEW_QUBITS = 6;
  private static final double WIDE = 34;
  private static final double VAST = 160;

  private final Tuning tuning;
  private final boolean commutesWidely;
  private final boolean dense;

  /** Swaps cannot mend a layout that has missed the shape of so many qubits' pairs. */
  private final boolean vast;

  private final double parallelism;
  private final double shortness;
  private final double leastWork;

  /** The qubits beyond a few, which have few layouts. */
  private final double size;

  Policy(BlockGraph blocks, Tuning tuning) {
    this.tuning = tuning;
    double qubits = blocks.activeQubits().length;
    dense =
        blocks.interactions().edgeCount() / (qubits * qubits) > tuning.get(Knob.DENSE_LEAST_PAIRS);
    commutesWidely = meanGroupSize(blocks) >= tuning.get(Knob.COMMUTING_GROUP);
    size = Math.max(0, qubits - FEW_QUBITS);
    shortness = shortness(blocks, tuning);
    vast = qubits > VAST;
    parallelism = Math.min(1, 2 * blocks.blockCount() / (leastDepth(blocks) * qubits));
    // Qiskit's router is at its best on a parallel circuit, so no effort may do less there.
    double length = Math.min(3, Math.sqrt(blocks.blockCount() / (2 * qubits)));
    leastWork =
        commutesWidely
            ? 0
            : tuning.get(Knob.PARALLEL_LEAST_WORK)
                * StrictMath.pow(parallelism, 1.5)
                * Math.min(size, WIDE)
                * length;
  }

  /** In blocks: the longest chain, or the busiest qubit's. */
  private static int leastDepth(BlockGraph blocks) {
    int[] blocksOn = new int[blocks.qubitCount()];
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        blocksOn[blocks.first(node)]++;
        blocksOn[blocks.second(node)]++;
      }
    }
    return Math.max(Ints.max(Rounds.of(blocks)), Ints.max(blocksOn));
  }

  /** From 0.2 to 1. */
  static double shortness(BlockGraph blocks, Tuning tuning) {
    return Math.max(0.2, Math.min(1, tuning.get(Knob.BEAM_LONG_CIRCUIT) / blocks.blockCount()));
  }

  private static double meanGroupSize(BlockGraph blocks) {
    Precedence precedence = blocks.precedence(false);
    double sum = 0;
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        int[] groups = precedence.groupsOf(node);
        sum += Math.min(precedence.members(groups[0]).length, precedence.members(groups[1]).length);
      }
    }
    return sum / blocks.blockCount();
  }

  private double blend(Knob serial, Knob parallel) {
    return tuning.get(serial)
        * StrictMath.pow(tuning.get(parallel) / tuning.get(serial), parallelism);
  }

  private double choose(Knob serial, Knob parallel, Knob commuting) {
    return commutesWidely ? tuning.get(commuting) : blend(serial, parallel);
  }

  boolean commutesWidely() {
    return commutesWidely;
  }

  /** What it makes of an effort's work. */
  double work(double budgeted) {
    return Math.max(
        leastWork, budgeted * choose(Knob.BEAM_SCALE, Knob.PARALLEL_SCALE, Knob.COMMUTING_SCALE));
  }

  double shareForStarts() {
    return shortness
        * choose(
            Knob.BEAM_SHARE_FOR_STARTS,
            Knob.PARALLEL_SHARE_FOR_STARTS,
            Knob.COMMUTING_SHARE_FOR_STARTS);
  }

  /** How many rounds of children follow some starts. */
  int generations(int starts) {
    return (int) Math.min(3, Math.ceil(4 * shortness)) + (starts > 40 ? 2 : starts > 12 ? 1 : 0);
  }

  double startsPerRoot() {
    return choose(
        Knob.BEAM_STARTS_PER_ROOT, Knob.PARALLEL_STARTS_PER_ROOT, Knob.COMMUTING_STARTS_PER_ROOT);
  }

  /** That an in-order beam places each qubit on first use. */
  double chanceOfNoLayout() {
    if (vast) {
      return 0;
    }
    return dense && !commutesWidely
        ? tuning.get(Knob.DENSE_CHANCE_OF_NO_LAYOUT)
        : choose(
            Knob.BEAM_CHANCE_OF_NO_LAYOUT,
            Knob.PARALLEL_CHANCE_OF_NO_LAYOUT,
            Knob.COMMUTING_CHANCE_OF_NO_LAYOUT);
  }

  /** Of a start's work. */
  double shareForLayout(Beam beam) {
    return beam == Beam.FRONTIER
        ? tuning.get(Knob.FRONTIER_SHARE_FOR_LAYOUT)
        : blend(Knob.IN_ORDER_SHARE_FOR_LAYOUT, Knob.PARALLEL_SHARE_FOR_LAYOUT);
  }

  /** To anneal a layout, however little work a start has. */
  double fewestMoves() {
    return size
        * choose(Knob.BEAM_FEWEST_MOVES, Knob.PARALLEL_FEWEST_MOVES, Knob.COMMUTING_FEWEST_MOVES);
  }

  /** What is left of a block's weight in a layout, for each before it. */
  double layoutDecay(Beam beam, SplittableRandom random) {
    return beam == Beam.FRONTIER || vast
        ? 1
        : random.nextBoolean()
            ? tuning.get(Knob.ANNEAL_STEEP_DECAY)
            : blend(Knob.ANNEAL_GENTLE_DECAY, Knob.PARALLEL_GENTLE_DECAY);
  }

  /** Where nearly all pairs meet, melting gains nothing and leads every trial to one place. */
  double layoutHeat(SplittableRandom random) {
    return dense && random.nextInt(4) > 0 ? tuning.get(Knob.DENSE_HEAT) : 1;
  }

  /** For a circuit that lasts about this long once routed; 0 if that is not known. */
  Weights weights(Beam beam, double routedDuration) {
    boolean inOrder = beam == Beam.IN_ORDER;
    return new Weights(
        (float)
            (inOrder
                ? blend(Knob.WEIGHT_STRENGTH, Knob.PARALLEL_STRENGTH)
                : tuning.get(Knob.FRONTIER_STRENGTH)),
        (float)
            (inOrder
                ? blend(Knob.WEIGHT_DECAY, Knob.PARALLEL_DECAY)
                : tuning.get(Knob.FRONTIER_DECAY)),
        (float)
            (inOrder
                ? blend(Knob.WEIGHT_DELAY, Knob.PARALLEL_DELAY)
                : tuning.get(Knob.FRONTIER_DELAY)),
        (float) (tuning.get(Knob.WEIGHT_DURATION) * routedDuration),
        (float) blend(Knob.IN_ORDER_APPROACH, Knob.PARALLEL_APPROACH),
        (float) blend(Knob.IN_ORDER_URGENCY, Knob.PARALLEL_URGENCY));
  }
}
