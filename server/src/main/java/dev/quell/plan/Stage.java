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
}
