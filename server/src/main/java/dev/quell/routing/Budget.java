package dev.quell.routing;

import dev.quell.circuit.BlockGraph;
import dev.quell.routing.Trial.Beam;
import dev.quell.routing.plan.Effort;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.Route;

/**
 * How much work each effort may do on a circuit, and how much its parts take.
 *
 * <p>The unit is about a microsecond on one core, but every figure is a formula of the problem's
 * size. No clock is read, so the same request does the same work on any machine.
 */
final class Budget {
  private final BlockGraph blocks;
  private final double inOrder;
  private final double frontier;
  private final double perTrial;
  private final int widest;

  /** {@code swaps} is what a first quick route needed. */
  Budget(Problem problem, int swaps) {
    blocks = problem.blocks();
    int sites = problem.graph().size();
    inOrder =
        (0.35 * blocks.nodeCount() + 0.3 * swaps + 1.5 * blocks.activeQubits().length)
            * (1 + sites / 1500.0);
    double pulls = Math.min(blocks.blockCount(), 2.0 * blocks.interactions().edgeCount());
    frontier =
        (1 + swaps)
            * (1
                + 0.04 * pulls
                + (sites + blocks.circuit().wireCount() + blocks.nodeCount() / 16.0) / 400);
    // A state takes memory in proportion to the device, and several beams run at once.
    widest = Math.min(4096, 600_000 / sites);
    perTrial = 100 + 1.2 * (blocks.nodeCount() + swaps) + 0.3 * sites;
  }

  /** The work that an effort adds to those below it. */
  double of(Effort effort) {
    // Wide beams pay less on long circuits, whose many choices average out.
    double totalWidth = 1100 * Math.max(0.2, Math.min(1, 1500.0 / blocks.blockCount()));
    return withoutRouting(blocks, effort) + scaled(totalWidth * inOrder, effort);
  }

  /** The part of {@link #of} that does not depend on how hard the circuit is to route. */
  static double withoutRouting(BlockGraph blocks, Effort effort) {
    double usual = 50_000 + 3_000 * blocks.activeQubits().length;
    return scaled(usual, effort) + (effort == Effort.THOROUGH ? 2e6 : 0);
  }

  private static double scaled(double usual, Effort effort) {
    return switch (effort) {
      case FAST -> 0.1 * usual;
      case DEFAULT -> usual;
      case THOROUGH -> 8 * usual;
    };
  }

  static long embeddingSteps(double work) {
    return (long) (work * 5);
  }

  /** How many orders of a route some work pays for. Beyond a few dozen they stop improving. */
  static int reorderings(double work, Route route) {
    return (int) Math.min(40, work / (20 + 0.6 * route.length()));
  }

  /** The work of one trial, with finishing its route. */
  double work(Beam beam, int width) {
    return perTrial + width * (beam == Beam.IN_ORDER ? inOrder : frontier);
  }

  /** The widest beam that some work pays for; at least 1. */
  int width(Beam beam, double work) {
    double width = (work - perTrial) / (beam == Beam.IN_ORDER ? inOrder : frontier);
    return (int) Math.max(1, Math.min(width, widest));
  }
}
