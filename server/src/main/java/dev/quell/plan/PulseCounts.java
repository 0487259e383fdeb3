package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;

/**
 * The pulses of the one-qubit gates that no block accounts for: those before a fence, and those of
 * the ending.
 */
public final class PulseCounts {
  public static final int NO_GATE = -1;

  /** Any run of one-qubit gates can be done with two pulses. */
  public static final int MOST_PER_RUN = 2;

  private static final int[] NO_QUBITS = {};

  private final int[][] beforeFence;
  private final int[] inEnding;

  public PulseCounts(BlockGraph blocks) {
    Circuit circuit = blocks.circuit();
    beforeFence = new int[blocks.nodeCount()][];
    int[] passed = new int[blocks.qubitCount()];
    for (int node = 0; node < beforeFence.length; node++) {
      int[] qubits = circuit.operation(blocks.node(node).operations()[0]).qubits();
      beforeFence[node] = blocks.node(node).matrix() == null ? new int[qubits.length] : NO_QUBITS;
      for (int side = 0; side < qubits.length; side++) {
        int from = passed[qubits[side]];
        int to = blocks.commutation().looseBefore(node, side);
        passed[qubits[side]] = to;
        if (side < beforeFence[node].length) {
          beforeFence[node][side] = ofRun(circuit, blocks.looseGates(qubits[side]), from, to);
        }
      }
    }
    inEnding = new int[blocks.ending().length];
    int[] inRun = new int[blocks.qubitCount()];
    for (int i = 0; i < inEnding.length; i++) {
      Operation operation = circuit.operation(blocks.ending()[i]);
      for (int qubit : operation.qubits()) {
        if (!(operation.action() instanceof Operation.Gate gate)) {
          inRun[qubit] = 0;
        } else if (inRun[qubit] < MOST_PER_RUN && gate.needsPulse()) {
          inRun[qubit]++;
          inEnding[i] = 1;
        }
      }
    }
  }

  private static int ofRun(Circuit circuit, int[] gates, int from, int to) {
    int pulses = 0;
    for (int i = from; i < to && pulses < MOST_PER_RUN; i++) {
      pulses += ((Operation.Gate) circuit.operation(gates[i]).action()).needsPulse() ? 1 : 0;
    }
    return from == to ? NO_GATE : pulses;
  }

  /** For each qubit of a fence, the pulses since its last node, or {@link #NO_GATE}. */
  public int[] beforeFence(int node) {
    return beforeFence[node];
  }

  /** Of the operation at a position in the ending. */
  public int inEnding(int position) {
    return inEnding[position];
  }
}
