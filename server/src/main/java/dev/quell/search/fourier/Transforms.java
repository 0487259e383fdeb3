package dev.quell.search.fourier;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.plan.Layout;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Program.Piece;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A program that is cut so that each of its Fourier transforms is a run of its own.
 *
 * <p>Method: from a block, follow the groups of commuting blocks. A block belongs to the transform
 * if it is in the second group of one qubit and the first of the other. Any other block shuts both
 * its qubits out from then on. {@link ParityChain} has the last word, on the normal form. The walks
 * are bounded, so the time is linear.
 */
public final class Transforms {
  private static final int FEWEST_QUBITS = 4;

  /** With fewer of the pairs, a chain takes more gates than swaps would. */
  private static final double LEAST_DENSITY = 0.45;

  /** Of all blocks. The rest goes to networks, which are seldom as good as swaps. */
  private static final double LEAST_SHARE = 0.4;

  private static final int STEPS_PER_NODE = 40;
  private static final int SHUT_OUT = -2;

  /** Some blocks, and their qubits in the order of their turns. */
  private record Found(BitSet blocks, int[] qubits, long inBothGroups) {}

  private final Program program;
  private final Map<Integer, ParityChain> chains = new TreeMap<>();

  private Transforms(Program program) {
    this.program = program;
  }

  /** Null if there is none. The blocks must be those of the program's own circuit. */
  public static @Nullable Transforms in(Program whole, BlockGraph blocks, Runnable checkCancelled) {
    List<Piece> pieces = new ArrayList<>(whole.pieces());
    IdentityHashMap<int[], int[]> qubitsOfGates = new IdentityHashMap<>();
    List<Found> all = find(blocks, checkCancelled);
    if (all.stream().mapToInt(found -> found.blocks.cardinality()).sum()
        < LEAST_SHARE * blocks.blockCount()) {
      return null;
    }
    for (Found found : all) {
      int[] gates = cutOut(pieces, blocks, found.blocks);
      if (gates != null) {
        qubitsOfGates.put(gates, found.qubits);
      }
    }
    if (qubitsOfGates.isEmpty()) {
      return null;
    }
    Transforms transforms = new Transforms(whole.recut(pieces, checkCancelled));
    for (int piece = 0; piece < pieces.size(); piece++) {
      int[] qubits = qubitsOfGates.get(pieces.get(piece).gates());
      ParityChain chain =
          qubits == null
              ? null
              : ParityChain.of(
                  transforms.program.form(piece),
                  IntStream.of(qubits).map(q -> whole.tokens()[q]).toArray());
      if (chain != null) {
        transforms.chains.put(piece, chain);
      }
    }
    return transforms.chains.isEmpty() ? null : transforms;
  }

  private static List<Found> find(BlockGraph blocks, Runnable checkCancelled) {
    List<Found> all = new ArrayList<>();
    BitSet taken = new BitSet();
    long[] stepsLeft = {(long) STEPS_PER_NODE * blocks.nodeCount()};
    for (int seed = 0; seed < blocks.nodeCount() && stepsLeft[0] > 0; seed++) {
      for (int side = 0; side < 2 && blocks.isBlock(seed) && !taken.get(seed); side++) {
        checkCancelled.run();
        int head = blocks.node(seed).wires()[side];
        if (!isOnePhase(blocks, seed)
            || blocks.precedence(false).members(blocks.group(seed, head)).length
                < FEWEST_QUBITS - 1) {
          continue;
        }
        Found found = walk(blocks, seed, head, null, stepsLeft);
        // Qubits that only join in and never take a turn would lengthen the line for little.
        found =
            found.qubits.length < FEWEST_QUBITS
                ? found
                : walk(blocks, seed, head, found.qubits, stepsLeft);
        int size = found.qubits.length;
        if (size >= FEWEST_QUBITS
            && 2 * found.inBothGroups >= size
            && found.blocks.cardinality() > size
            && 2 * found.blocks.cardinality() >= LEAST_DENSITY * size * (size - 1)
            && !found.blocks.intersects(taken)) {
          all.add(found);
          taken.or(found.blocks);
        }
      }
    }
    return all;
  }

  /**
   * Among the {@code allowed} qubits, or any. Of those that take no turn, it lists the two busiest:
   * the last pair's block may have merged with what follows.
   */
  private static Found walk(
      BlockGraph blocks, int seed, int head, int @Nullable [] allowed, long[] stepsLeft) {
    int[] first = Layout.empty(blocks.qubitCount());
    int[] second = Layout.empty(blocks.qubitCount());
    int[] joined = new int[blocks.qubitCount()];
    stepsLeft[0] -= blocks.qubitCount() / 8;
    BitSet admitted = new BitSet();
    IntStream.of(allowed == null ? blocks.activeQubits() : allowed).forEach(admitted::set);
    second[head] = blocks.group(seed, head);
    BitSet open = new BitSet();
    open.set(head);
    BitSet members = new BitSet();
    IntList turns = new IntList();
    turns.add(head);
    for (int node = seed; node < blocks.nodeCount() && !open.isEmpty(); node++, stepsLeft[0]--) {
      int[] wires = blocks.node(node).wires();
      for (int side = 0; side < 2 && blocks.isBlock(node) && !members.get(node); side++) {
        int early = wires[side];
        int late = wires[1 - side];
        boolean hasTurn =
            open.get(early)
                && blocks.group(node, early)
                    == (second[early] != NONE
                        ? second[early]
                        : blocks.precedence(false).next(first[early]));
        boolean awaits =
            open.get(late) && second[late] == NONE && first[late] == blocks.group(node, late);
        IntPredicate isNew =
            qubit -> first[qubit] == NONE && second[qubit] == NONE && admitted.get(qubit);
        // The first pair's block may have merged with what came before, so a new qubit may begin
        // its turn.
        if ((hasTurn ? awaits || isNew.test(late) : awaits && isNew.test(early))
            && isOnePhase(blocks, node)) {
          open.set(early);
          if (second[early] == NONE) {
            turns.add(early);
          }
          second[early] = blocks.group(node, early);
          first[late] = blocks.group(node, late);
          joined[late]++;
          open.set(late);
          members.set(node);
        }
      }
      boolean touches = false;
      for (int i = 0; i < wires.length && wires[i] < first.length && !members.get(node); i++) {
        touches |= open.get(wires[i]) || first[wires[i]] == SHUT_OUT;
      }
      for (int i = 0; touches && i < wires.length && wires[i] < first.length; i++) {
        first[wires[i]] = SHUT_OUT;
        open.clear(wires[i]);
      }
    }
    IntStream.range(0, joined.length)
        .filter(q -> joined[q] > 0 && second[q] == NONE)
        .boxed()
        .sorted(Comparator.comparingInt(q -> -joined[q]))
        .limit(2)
        .forEach(turns::add);
    return new Found(
        members,
        turns.toArray(),
        IntStream.of(turns.toArray()).filter(q -> joined[q] > 0 && second[q] != NONE).count());
  }

  /**
   * Splits a piece into what comes before some blocks, their gates, and the rest; null if it
   * cannot.
   */
  private static int @Nullable [] cutOut(List<Piece> pieces, BlockGraph blocks, BitSet members) {
    BitSet inside = new BitSet();
    int[] last = Layout.empty(blocks.qubitCount());
    for (int index :
        members.stream()
            .flatMap(block -> IntStream.of(blocks.node(block).operations()))
            .toArray()) {
      inside.set(index);
      IntStream.of(blocks.circuit().operation(index).qubits())
          .forEach(q -> last[q] = Math.max(last[q], index));
    }
    for (int at = 0; at < pieces.size(); at++) {
      Piece piece = pieces.get(at);
      if (IntStream.of(piece.gates()).filter(inside::get).count() < inside.cardinality()) {
        continue;
      }
      // For each qubit, the part that its latest gate is in.
      int[] partOf = new int[blocks.qubitCount()];
      IntList[] parts = IntList.array(3);
      for (int index : piece.gates()) {
        int[] qubits = blocks.circuit().operation(index).qubits();
        int reached = Math.max(partOf[qubits[0]], partOf[qubits[qubits.length - 1]]);
        boolean between = qubits.length == 1 && reached == 1 && index < last[qubits[0]];
        int part = inside.get(index) || between ? 1 : reached == 0 ? 0 : 2;
        if (part < reached) {
          return null;
        }
        parts[part].add(index);
        IntStream.of(qubits).forEach(qubit -> partOf[qubit] = part);
      }
      Piece transform = new Piece(parts[1].toArray(), new int[0]);
      pieces.set(at, new Piece(parts[2].toArray(), piece.kept()));
      pieces.addAll(at, List.of(new Piece(parts[0].toArray(), new int[0]), transform));
      return transform.gates();
    }
    return null;
  }

  /** One cp, or two cx, and not a block that has merged with its neighbour. */
  private static boolean isOnePhase(BlockGraph blocks, int block) {
    int cx = 0;
    for (int index : blocks.node(block).operations()) {
      cx +=
          blocks.circuit().operation(index).action() instanceof Operation.Named named
              ? named.gate().cxCount()
              : 0;
    }
    return cx == 2;
  }

  public Program program() {
    return program;
  }

  /** By the index of their piece, in order. */
  Map<Integer, ParityChain> chains() {
    return chains;
  }
}
