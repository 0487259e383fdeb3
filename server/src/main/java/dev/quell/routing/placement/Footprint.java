package dev.quell.routing.placement;

import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import dev.quell.routing.plan.Problem;
import java.util.Arrays;

/**
 * A graph to lay onto the device, with how heavily each part of it is used.
 *
 * @param gates native gates per edge
 * @param idleSeconds per vertex
 * @param readouts measurements per vertex
 */
public record Footprint(
    CouplingGraph shape, double[] gates, double[] idleSeconds, double[] readouts) {

  /** The circuit's own interactions, before anything is known about its timing. */
  public static Footprint of(Problem problem) {
    BlockGraph blocks = problem.blocks();
    double[] gates = new double[blocks.interactions().edgeCount()];
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        gates[blocks.pair(node)] += blocks.node(node).gates();
      }
    }
    double[] readouts = new double[blocks.qubitCount()];
    Arrays.setAll(readouts, qubit -> problem.prices().measurements[qubit]);
    return new Footprint(blocks.interactions(), gates, new double[readouts.length], readouts);
  }
}
