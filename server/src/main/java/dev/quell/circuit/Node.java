package dev.quell.circuit;

import org.jspecify.annotations.Nullable;

/**
 * What a router moves as one piece: a block, which is a longest run of gates on one pair of qubits
 * from its first two-qubit gate to its last, or a fence, which is one operation that is no gate.
 *
 * @param operations indices into the circuit, in order
 * @param wires qubits and then classical wires; a block's pair comes first
 * @param alone its native two-qubit gates
 * @param withSwap the same if a swap directly follows
 * @param matrix a block's product, with generic values for symbols; null if it is not known
 */
public record Node(
    int[] operations,
    int[] wires,
    boolean needsCoupler,
    GateCount alone,
    GateCount withSwap,
    Fusion fusion,
    @Nullable Matrix matrix) {

  public static final int SWAP_GATES = 3;

  public int gates() {
    return alone.total();
  }

  public int gatesWithSwap() {
    return withSwap.total();
  }

  /** How a swap that directly follows a block gets cheaper. */
  public enum Fusion {
    NONE,
    CANCEL_CX,
    RESYNTHESIZE
  }
}
