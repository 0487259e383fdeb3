package dev.quell.search.pauli;

import java.util.Arrays;

/**
 * One run of gates as {@link Move}s on a region. One-qubit Cliffords are left out, since they cost
 * no move: an axis is named as it would be without them.
 *
 * @param entry the slot of each token before it
 * @param exit the same after it
 * @param spread the mean number of the source's qubits that an error on one slot of a move disturbs
 */
public record Network(int[] entry, int[] steps, int[] exit, double spread) {
  /** Works the spread out, taking the source's frame to stay as it begins. */
  public static Network measured(int[] entry, int[] steps, int[] exit) {
    Rows frame = Rows.frame(entry);
    int[] gates = gatesAmong(steps);
    double spread = 0;
    for (int gate : gates) {
      spread += frame.tokensOn(Move.first(gate)) + frame.tokensOn(Move.second(gate));
      frame.move(gate);
    }
    return new Network(entry, steps, exit, gates.length == 0 ? 1 : spread / (2 * gates.length));
  }

  public int[] gates() {
    return gatesAmong(steps);
  }

  private static int[] gatesAmong(int[] steps) {
    int[] gates = new int[steps.length];
    int count = 0;
    for (int step : steps) {
      gates[count] = step;
      count += Move.isGate(step) ? 1 : 0;
    }
    return Arrays.copyOf(gates, count);
  }
}
