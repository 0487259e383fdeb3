package dev.quell.plan;

import java.util.List;

/**
 * Turns a circuit into another on the same wires. Every kind says in the same way what it does, by
 * its steps, so {@link Chain} serves them all. Its record is the witness of why that is right, and
 * the verifier has one proof for each.
 */
public sealed interface Stage {
  /**
   * The new circuit, as a plan for the old one in which each qubit stays on the site of its own
   * number. Each old operation is in one step. {@link Plan.Apply} keeps it, and {@link
   * Plan.Rewrite} puts other gates, or none, in its place. {@link Plan.BasisChange} adds a gate.
   */
  List<Plan.Step> steps();

  /**
   * Keeps the operator, and its steps are witness enough: operations change places only where they
   * commute, and each rewrite equals what it replaces.
   */
  record SameOperator(List<Plan.Step> steps) implements Stage {}

  /** Drops gates that meet their inverses. Step i is for operation i. */
  record Inverses(List<Plan.Step> steps) implements Stage {}

  /** Drops gates that nothing which is read can notice. Step i is for operation i. */
  record LightCone(List<Plan.Step> steps) implements Stage {}

  /**
   * Leaves out rotations of some gates. Step i is for operation i. A chain has at most one.
   *
   * @param infidelity the sum of sin²(θ/2) over the axes in the normal form, where θ adds up the
   *     sizes of the angles that are left out about one axis. If only the results are kept, at
   *     least what those rotations take out of the zero state, to first order.
   * @param bound the square of half the sum of all those sizes, or 1 if that is less
   */
  record SmallAngles(List<Plan.Step> steps, double infidelity, double bound) implements Stage {}

  /**
   * Replaces gates on one or two qubits by others that make the same state there.
   *
   * @param stabilisers for each rewrite, what is known on its sites, such as "+ZI" and "-IX"
   */
  record KnownPairs(List<Plan.Step> steps, List<List<String>> stabilisers) implements Stage {}

  /**
   * Replaces the leading gates by others that make the same state from zero.
   *
   * @param partners for each old rotation that is no Clifford, in order: its own number if it
   *     stays, that of the earlier one that it equals but for a stabiliser and merges into, or
   *     {@link #PHASE}
   */
  record Tapering(List<Plan.Step> steps, int[] partners) implements Stage {
    /** For a rotation about a stabiliser. */
    public static final int PHASE = -1;
  }

  /** Replaces leading Clifford gates by any others that make the same state from zero. */
  record SameState(List<Plan.Step> steps) implements Stage {}

  /** Replaces final Clifford gates by any others after which the same Paulis are measured. */
  record SameReadout(List<Plan.Step> steps) implements Stage {}

  /**
   * Writes many-controlled gates in small ones. A rewrite that replaces nothing is a Toffoli gate
   * on its three sites, up to phases, and comes with a later one that undoes it.
   *
   * @param spares the qubits without any operation that it takes to be in |0>
   */
  record Spares(List<Plan.Step> steps, int[] spares) implements Stage {}
}
