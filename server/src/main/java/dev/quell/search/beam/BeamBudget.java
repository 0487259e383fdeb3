package dev.quell.search.beam;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.plan.Problem;
import dev.quell.search.Budget;
import dev.quell.search.beam.Trial.Beam;
import dev.quell.work.Effort;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.stream.IntStream;

/** How much work the beams may do on a circuit, and how much one trial takes. */
final class BeamBudget {

  private final BlockGraph blocks;
  private final Tuning tuning;
  private final double inOrder;
  private final double frontier;
  private final double perTrial;
  private final int widest;

  /** {@code swaps} is what a first quick route needed. */
  BeamBudget(Problem problem, int swaps) {
    blocks = problem.blocks();
    tuning = problem.tuning();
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
    perTrial = 200 + 1.2 * (blocks.nodeCount() + swaps) + 0.3 * sites;
  }

  /** The work that an effort adds to those below it. */
  double of(Effort effort) {
    double totalWidth = tuning.get(Knob.BEAM_TOTAL_WIDTH) * Policy.shortness(blocks, tuning);
    // Qiskit's own stages take time for each native gate, so heavy blocks can afford more search.
    double heaviness =
        IntStream.range(0, blocks.nodeCount())
            .filter(blocks::isBlock)
            .map(block -> Math.max(1, Math.min(Node.SWAP_GATES, blocks.node(block).gates())))
            .average()
            .orElse(1);
    double share =
        tuning.get(Knob.BEAM_SHARE_OF_BASE) * Math.min(1, blocks.activeQubits().length / 16.0);
    return share * Budget.withoutRouting(blocks, effort)
        + Budget.scaled(heaviness * totalWidth * inOrder, effort);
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
