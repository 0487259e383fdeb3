package dev.quell.search;

import dev.quell.circuit.BlockGraph;
import dev.quell.work.Effort;

/**
 * How much work each effort may do on a circuit.
 *
 * <p>The unit is about a microsecond on one core, but every figure is a formula of the problem's
 * size. No clock is read, so the same request does the same work on any machine.
 */
public final class Budget {
  private static final double PER_CIRCUIT = 22_000;
  private static final double PER_QUBIT = 1_100;
  private static final double MORE_FOR_PLACING = 3;
  private static final double FAST_SHARE = 0.1;
  private static final double THOROUGH_SHARE = 15;

  private Budget() {}

  /** What an effort adds to those below it, however easy the circuit is to route. */
  public static double withoutRouting(BlockGraph blocks, Effort effort) {
    return withoutRouting(blocks.activeQubits().length, effort);
  }

  private static double withoutRouting(int qubits, Effort effort) {
    double usual = PER_CIRCUIT + PER_QUBIT * qubits;
    return scaled(usual, effort) + (effort == Effort.THOROUGH ? 2e6 : 0);
  }

  /** For a circuit that needs no swap, where the layout is all there is to gain. */
  public static double forPlacing(BlockGraph blocks, Effort effort) {
    return forPlacing(blocks.activeQubits().length, effort);
  }

  /** The same for this many interacting qubits. */
  public static double forPlacing(int qubits, Effort effort) {
    return MORE_FOR_PLACING * withoutRouting(qubits, effort);
  }

  /** What an effort makes of the default one's work. */
  public static double scaled(double usual, Effort effort) {
    return switch (effort) {
      case FAST -> FAST_SHARE * usual;
      case DEFAULT -> usual;
      case THOROUGH -> THOROUGH_SHARE * usual;
    };
  }
}
