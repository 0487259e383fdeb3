package dev.quell.search.mirror;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Precedence;
import dev.quell.circuit.Rounds;
import dev.quell.circuit.StandardGate;
import dev.quell.circuit.Translation;
import dev.quell.plan.Ends;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit made of rounds of commuting blocks, all on pairs that the first round has: QAOA, or a
 * Trotterised Ising model.
 *
 * <p>Method: route one round, then alternate that route with its reverse, which starts in the
 * layout where it ended. The swaps grow with the rounds, but the search does not.
 *
 * <p>Source: Wagner, Egger and Liers, "Optimized Noise Suppression for Quantum Circuits",
 * arXiv:2401.06423, in their evaluation on QAOA.
 */
public final class Repetition {
  private final BlockGraph blocks;
  private final int[] roundOf;
  private final int roundCount;

  private Repetition(BlockGraph blocks, int[] roundOf, int roundCount) {
    this.blocks = blocks;
    this.roundOf = roundOf;
    this.roundCount = roundCount;
  }

  /** Null unless the circuit has this structure. */
  public static @Nullable Repetition find(BlockGraph blocks) {
    int[] roundOf = Rounds.of(blocks);
    boolean[] inFirstRound = new boolean[blocks.interactions().edgeCount()];
    int roundCount = 0;
    for (int node = 0; node < roundOf.length; node++) {
      if (blocks.isBlock(node)) {
        inFirstRound[blocks.pair(node)] |= roundOf[node] == 0;
        roundCount = Math.max(roundCount, roundOf[node] + 1);
      }
    }
    for (boolean present : inFirstRound) {
      if (!present) {
        return null;
      }
    }
    // Rounds that are mostly empty would pay for swaps that they do not need.
    boolean full = 2L * blocks.blockCount() > (long) roundCount * inFirstRound.length;
    return roundCount > 1 && full ? new Repetition(blocks, roundOf, roundCount) : null;
  }

  /**
   * A stand-in for one round: block {@code i} is a commuting gate on the circuit's pair {@code i}.
   */
  public BlockGraph oneRound(Runnable checkCancelled) {
    Operation[] onPair = new Operation[blocks.interactions().edgeCount()];
    double[] callersLayer = Orders.callersLayers(blocks);
    int[] layerOfPair = new int[onPair.length];
    for (int node = blocks.nodeCount() - 1; node >= 0; node--) {
      if (blocks.isBlock(node)) {
        layerOfPair[blocks.pair(node)] = (int) callersLayer[node];
        onPair[blocks.pair(node)] =
            Operation.on(standIn(blocks.node(node)), blocks.first(node), blocks.second(node));
      }
    }
    List<Operation> operations = new ArrayList<>(Arrays.asList(onPair));
    for (int index : blocks.ending()) {
      if (blocks.circuit().operation(index).isMeasurement()) {
        operations.add(blocks.circuit().operation(index));
      }
    }
    IntList[] members = IntList.array(blocks.circuit().layers().size() + 1);
    IntStream.range(0, onPair.length).forEach(pair -> members[layerOfPair[pair]].add(pair));
    List<int[]> layers = Arrays.stream(IntList.toArrays(members)).skip(1).toList();
    Circuit circuit = blocks.circuit().with(operations, layers);
    Translation whole = blocks.translation();
    // A round needs resynthesis only for its prices, and only where those differ from cx's.
    boolean resynthesis = whole.resynthesis() && whole.main() == GateFamily.ISWAP;
    return new BlockGraph(
        circuit, new Translation(resynthesis, false, whole.main(), whole.second()), checkCancelled);
  }

  private static Operation.Action standIn(Node block) {
    // Only a block like cx takes fewer than three gates together with a swap.
    return block.gatesWithSwap() < Node.SWAP_GATES ? named("cz") : named("rzz", 1);
  }

  private static Operation.Action named(String name, double... angles) {
    return new Operation.Named(Objects.requireNonNull(StandardGate.BY_NAME.get(name)), angles);
  }

  /** The pins that one round can meet for the whole: the entry's, or else the exit's. */
  Ends endsOfOneRound(Ends whole) {
    if (!whole.entry().isEmpty()) {
      return new Ends(whole.entry(), Pins.none());
    }
    // After an even number of rounds, every qubit is back where it began.
    return roundCount % 2 == 0 ? new Ends(whole.exit(), Pins.none()) : whole;
  }

  /** Repeats a route for {@link #oneRound}, forwards and backwards in turn. */
  public Route mirror(Route oneRound) {
    IntList[] ready = IntList.array(blocks.interactions().edgeCount());
    IntList readyFences = new IntList();
    Precedence.Progress progress =
        blocks
            .precedence(false)
            .start(
                node -> (blocks.isBlock(node) ? ready[blocks.pair(node)] : readyFences).add(node));
    Route.Builder builder = new Route.Builder();
    for (int round = 0; round < roundCount; round++) {
      while (readyFences.size() > 0) {
        int fence = readyFences.removeUnordered(0);
        builder.add(fence, NONE);
        progress.complete(fence);
      }
      for (int i = 0; i < oneRound.length(); i++) {
        int move = round % 2 == 0 ? i : oneRound.length() - 1 - i;
        int pair = oneRound.nodes()[move];
        for (int k = pair == NONE ? -1 : ready[pair].size() - 1; k >= 0; k--) {
          if (roundOf[ready[pair].get(k)] == round) {
            int block = ready[pair].removeUnordered(k);
            builder.add(block, NONE);
            progress.complete(block);
          }
        }
        builder.add(NONE, oneRound.swaps()[move]);
      }
    }
    return builder.from(oneRound.start());
  }
}
