package dev.quell.plan;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Merger;
import dev.quell.circuit.Translation;
import dev.quell.work.StopCondition;
import java.util.stream.IntStream;

/**
 * The circuit to route, in the two forms that searches see. Those that replace gates take it as it
 * is, and those that add swaps take the blocks of a reordering of it.
 */
public final class Source {
  private static final int MERGING_ROUNDS = 4;

  private final Chain chain;
  private final BlockGraph unmerged;
  private Chain merged;
  private BlockGraph blocks;

  public Source(Circuit callers, Translation translation, Runnable checkCancelled) {
    this(new Chain(callers), translation, checkCancelled);
  }

  /** For what some stages have made of the caller's circuit. */
  public Source(Chain chain, Translation translation, Runnable checkCancelled) {
    this.chain = merged = chain;
    unmerged = blocks = new BlockGraph(chain.circuit(), translation, checkCancelled);
  }

  /** Reorders the circuit so that blocks merge, where that saves gates. */
  public void mergeBlocks(StopCondition stop) {
    for (int round = 0; round < MERGING_ROUNDS && !stop.outOfTime(); round++) {
      int[] order = Merger.order(blocks, round % 2 == 1, stop::checkCancelled);
      if (order != null) {
        merged = merged.then(reordering(order, stop::checkCancelled));
        blocks = new BlockGraph(merged.circuit(), blocks.translation(), stop::checkCancelled);
      }
    }
  }

  /** A new order of the nodes is a route without swaps on the circuit's own pairs. */
  private Stage reordering(int[] order, Runnable checkCancelled) {
    int[] inPlace = IntStream.range(0, blocks.qubitCount()).toArray();
    Route route = new Route(inPlace, order, Layout.empty(order.length));
    return new Stage.SameOperator(
        PlanWriter.write(blocks, blocks.interactions(), route, checkCancelled).steps());
  }

  public Circuit circuit() {
    return chain.circuit();
  }

  /** The blocks of {@link #circuit} itself. */
  public BlockGraph unmerged() {
    return unmerged;
  }

  public BlockGraph blocks() {
    return blocks;
  }

  /** Turns a plan for the circuit of {@link #blocks} into the same plan for the caller's. */
  public Derivation derive(Plan forBlocks) {
    return merged.derive(forBlocks);
  }

  /** The same from a plan for {@link #circuit}. */
  public Derivation deriveUnmerged(Plan plan) {
    return chain.derive(plan);
  }
}
