package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Merger;
import dev.quell.circuit.Translation;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Derivation.Stage;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The caller's circuit, and the blocks that the searches see: those of a reordering of it. */
public final class Source {
  private static final int MERGING_ROUNDS = 4;

  private final Circuit circuit;
  private final List<Reordering> reorderings = new ArrayList<>();
  private final BlockGraph unmerged;
  private BlockGraph blocks;

  public Source(Circuit circuit, Translation translation, Runnable checkCancelled) {
    this.circuit = circuit;
    unmerged = blocks = new BlockGraph(circuit, translation, checkCancelled);
  }

  /** Reorders the circuit so that blocks merge, where that saves gates. */
  public void mergeBlocks(StopCondition stop) {
    for (int round = 0; round < MERGING_ROUNDS && !stop.outOfTime(); round++) {
      int[] order = Merger.order(blocks, round % 2 == 1, stop::checkCancelled);
      if (order != null) {
        Reordering reordering = new Reordering(blocks, order, stop::checkCancelled);
        reorderings.add(reordering);
        blocks = new BlockGraph(reordering.circuit(), blocks.translation(), stop::checkCancelled);
      }
    }
  }

  public Circuit circuit() {
    return circuit;
  }

  /** The blocks of the caller's circuit itself. */
  public BlockGraph unmerged() {
    return unmerged;
  }

  public BlockGraph blocks() {
    return blocks;
  }

  /** Turns a plan for the circuit of {@link #blocks} into the same plan for the caller's. */
  public Derivation derive(Plan forBlocks, CouplingGraph graph) {
    if (reorderings.isEmpty()) {
      return new Derivation(forBlocks);
    }
    Plan plan = forBlocks;
    for (int i = reorderings.size() - 1; i >= 0; i--) {
      plan = reorderings.get(i).forSource(plan);
    }
    Stage last = new Stage(blocks.circuit(), graph, forBlocks);
    return new Derivation(
        plan, Stream.concat(reorderings.stream().map(Reordering::stage), Stream.of(last)).toList());
  }
}
