package dev.quell.plan;

import dev.quell.circuit.Circuit;
import dev.quell.device.CouplingGraph;
import java.util.List;

/**
 * A plan, with the stages that led to it if it was not made for the caller's circuit directly.
 *
 * @param stages the first is for the caller's circuit, and each one's steps are the operations of
 *     the next. The last is {@code plan} with other numbers for the operations.
 */
public record Derivation(Plan plan, List<Stage> stages) {
  /** A circuit, and a plan for it on some graph. */
  public record Stage(Circuit circuit, CouplingGraph graph, Plan plan) {}

  public Derivation(Plan plan) {
    this(plan, List.of());
  }
}
