package dev.quell.plan;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.device.Coupler;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A routed circuit, operation by operation, as {@code plan.proto} describes it. */
public record Plan(int[] initialLayout, int[] finalLayout, List<Step> steps) {
  /** Whether it replaces gates, outside its bodies. */
  public boolean rewrites() {
    return steps.stream().anyMatch(Rewrite.class::isInstance);
  }

  /** For each of some sites, where the state began that some steps leave there. */
  public static int[] origins(List<Step> steps, int siteCount) {
    int[] origins = IntStream.range(0, siteCount).toArray();
    for (Step step : steps) {
      int[] sites = step.sites();
      if (step instanceof Swap || step instanceof FusedSwap) {
        int moving = origins[sites[0]];
        origins[sites[0]] = origins[sites[1]];
        origins[sites[1]] = moving;
      } else if (step instanceof Rewrite rewrite) {
        int[] moving = IntStream.of(sites).map(site -> origins[site]).toArray();
        IntStream.range(0, sites.length).forEach(i -> origins[rewrite.exits[i]] = moving[i]);
      }
    }
    return origins;
  }

  /** The couplers that its swaps and two-qubit operations are on, in the device's order. */
  public List<Coupler> couplers(Circuit circuit, Device device) {
    BitSet edges = new BitSet();
    markEdges(circuit, steps, device.graph(), edges);
    return edges.stream().mapToObj(device::coupler).toList();
  }

  private static void markEdges(
      Circuit circuit, List<Step> steps, CouplingGraph graph, BitSet edges) {
    for (Step step : steps) {
      if (step instanceof Flow routed) {
        var flow = (Operation.ControlFlow) circuit.operation(routed.operation).action();
        for (int i = 0; i < routed.bodies.size(); i++) {
          markEdges(flow.bodies().get(i).circuit(), routed.bodies.get(i), graph, edges);
        }
      } else if (step instanceof Rewrite rewrite) {
        rewrite.gates.stream()
            .filter(gate -> gate.sites.length == 2)
            .forEach(gate -> edges.set(graph.edge(gate.sites[0], gate.sites[1])));
      } else if (step instanceof Apply apply
          ? circuit.operation(apply.operation).needsCoupler()
          : step.sites().length == 2) {
        edges.set(graph.edge(step.sites()[0], step.sites()[1]));
      }
    }
  }

  /** One thing to do on some sites. */
  public sealed interface Step {
    int[] sites();
  }

  /** Runs an operation of the source. */
  public record Apply(int operation, int... sites) implements Step {}

  /** Runs control flow of the source, with these steps as its bodies. */
  public record Flow(int operation, List<List<Step>> bodies, int... sites) implements Step {
    /** On the sites of its own qubits, and then on those that its bodies borrow. */
    public static Flow around(int operation, List<List<Step>> bodies, int[] own) {
      IntStream touched =
          bodies.stream().flatMap(List::stream).flatMapToInt(step -> IntStream.of(step.sites()));
      return new Flow(
          operation, bodies, IntStream.concat(IntStream.of(own), touched).distinct().toArray());
    }
  }

  /** Exchanges two sites. */
  public record Swap(int... sites) implements Step {}

  /** Runs a two-qubit gate of the source and then exchanges its sites. */
  public record FusedSwap(int operation, Fusion fusion, int... sites) implements Step {}

  /**
   * Runs other gates in the place of some of the source's.
   *
   * @param operations those that it replaces, in order
   * @param exits where the state of each of {@code sites} ends
   */
  public record Rewrite(int[] operations, int[] exits, List<Gate> gates, Angle phase, int... sites)
      implements Step {}

  /** A gate of a {@link Rewrite}, with an angle if it takes one. */
  public record Gate(StandardGate gate, @Nullable Angle angle, int... sites) {
    /** As a circuit would hold it, with a symbol for an angle that has any. */
    public Operation.Named action() {
      return angle == null
          ? new Operation.Named(gate)
          : new Operation.Named(gate, angle.terms().isEmpty() ? angle.constant() : Double.NaN);
    }
  }

  /** Runs u(theta, phi, lambda) on one site. */
  public record BasisChange(double theta, double phi, double lambda, int... sites)
      implements Step {}
}
