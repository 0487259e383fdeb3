package dev.quell.plan;

import java.util.List;

/**
 * A plan, with all that the verifier needs to prove it. {@link Chain#derive} makes one.
 *
 * @param stages the first is for the caller's circuit, and each other for what the one before made
 * @param forLast the plan for the circuit that the last stage made
 * @param plan the same for the caller's circuit
 */
public record Derivation(List<Stage> stages, Plan forLast, Plan plan) {
  /** Of a plan that was made for the caller's circuit itself. */
  public Derivation(Plan plan) {
    this(List.of(), plan, plan);
  }
}
