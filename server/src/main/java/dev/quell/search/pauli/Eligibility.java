package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;

/** Which circuits are rewritten at all. See docs/rewriting.md. */
final class Eligibility {
  private static final int MOST_OPERATIONS = 1_000_000;

  private Eligibility() {}

  /** Not if it is too large, or has an operation on several qubits that must be kept. */
  static boolean canRewrite(Circuit circuit, int tokens) {
    return tokens >= 2
        && tokens <= Move.MOST_SLOTS
        && circuit.operations().size() <= MOST_OPERATIONS
        && !circuit.anywhere(operation -> operation.mayNeedSwaps() && !operation.hasRotations());
  }

  /** Every run restores its frame, so many short ones cost much and gain nothing. */
  static boolean runsAreLongEnough(Circuit circuit, int tokens, int runs) {
    return (long) runs * tokens <= 4L * circuit.operations().size();
  }
}
