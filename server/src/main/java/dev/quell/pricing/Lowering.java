package dev.quell.pricing;

import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;

/** Says what the device will run for a plan's gates. It is fed from the last to the first. */
interface Lowering {
  void gate(Operation.Gate gate, int[] sites);

  /** A gate on two sites, and then a swap of them. */
  void fusedSwap(Operation.Gate gate, Fusion fusion, int[] sites);

  /** A gate that a plan puts around one that it moved, and that merges with no other. */
  void basisChange(Operation.Gate gate, int[] sites);

  /** Comes before anything else is scheduled on these sites. Gates do not merge across it. */
  void finish(int[] sites);

  /** An operation that is no gate. */
  void fence(Operation operation, int[] sites);
}
