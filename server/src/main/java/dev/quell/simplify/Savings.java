package dev.quell.simplify;

import java.util.List;

/**
 * What the stages took out of a circuit, before it was routed.
 *
 * @param infidelity the estimate for all that was approximated
 * @param infidelityBound what the true infidelity cannot exceed
 * @param vanished whether a classical input has left next to nothing of the circuit
 * @param spareQubits how many were used for many-controlled gates
 */
public record Savings(
    List<Removal> removals,
    double infidelity,
    double infidelityBound,
    boolean vanished,
    int spareQubits) {
  public static final Savings NONE = new Savings(List.of(), 0, 0, false, 0);

  /** How many fewer there are after one stage. Gates count by their usual number of cx. */
  public record Removal(String stage, int operations, int twoQubitGates) {}
}
