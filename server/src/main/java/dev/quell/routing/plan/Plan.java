package dev.quell.routing.plan;

import dev.quell.circuit.Node.Fusion;
import java.util.List;

/** A routed circuit, operation by operation, as {@code plan.proto} describes it. */
public record Plan(int[] initialLayout, int[] finalLayout, List<Step> steps) {
  /** One thing to do on some sites. */
  public sealed interface Step {
    int[] sites();
  }

  /** Runs an operation of the source. */
  public record Apply(int operation, int... sites) implements Step {}

  /** Runs control flow of the source, with these steps as its bodies. */
  public record Flow(int operation, List<List<Step>> bodies, int... sites) implements Step {}

  /** Exchanges two sites. */
  public record Swap(int... sites) implements Step {}

  /** Runs a two-qubit gate of the source and then exchanges its sites. */
  public record FusedSwap(int operation, Fusion fusion, int... sites) implements Step {}

  /** Runs u(theta, phi, lambda) on one site. */
  public record BasisChange(double theta, double phi, double lambda, int... sites)
      implements Step {}
}
