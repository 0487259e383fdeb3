package dev.quell.search.fourier;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Layout;
import dev.quell.search.pauli.Move;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Region;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a Fourier transform, or anything of its shape, on a line: n² - 1 gates at depth 4n - 4.
 *
 * <p>The shape: the qubits take turns. Until its turn a qubit is in pair rotations about one axis,
 * with earlier qubits, and after it about another, with later ones. The angles do not matter, so
 * the inverse transform and phase estimation have that shape too.
 *
 * <p>Method: in each round, the line's first qubit is carried to the far end by two cx for each
 * step, which leaves its parity with every other qubit on some site. Each pair rotation runs there
 * on one site, and nothing is undone until one last ladder of cx.
 *
 * <p>Source: Klaver et al., "SWAP-less implementation of quantum algorithms", arXiv:2408.10907.
 */
final class ParityChain {
  /** How far a qubit has come. */
  private enum Phase {
    FRESH,
    BEFORE_TURN,
    IN_TURN,
    AFTER_TURN,
    DONE
  }

  private final int[] tokens;

  // By turn: the qubit's two axes, and the rotations on it alone.
  private final int[] axisBefore;
  private final int[] axisAfter;
  private final IntList[] opening;
  private final IntList[] inTurn;
  private final IntList[] closing;

  /** By the earlier turn times the length, plus the later. */
  private final IntList[] onPair;

  private ParityChain(int[] tokens) {
    this.tokens = tokens;
    axisBefore = new int[tokens.length];
    axisAfter = new int[tokens.length];
    opening = IntList.array(tokens.length);
    inTurn = IntList.array(tokens.length);
    closing = IntList.array(tokens.length);
    onPair = IntList.array(tokens.length * tokens.length);
  }

  /** Null unless the form has that shape, with these tokens taking turns in this order. */
  static @Nullable ParityChain of(NormalForm form, int[] tokens) {
    Tableau clifford = form.clifford();
    for (int row = 0; row < 2 * form.width(); row++) {
      if (clifford.row(row).nextQubit(0) != row / 2
          || clifford.row(row).nextQubit(row / 2 + 1) >= 0) {
        return null;
      }
    }
    int[] turnOf = Layout.empty(form.width());
    IntStream.range(0, tokens.length).forEach(turn -> turnOf[tokens[turn]] = turn);
    ParityChain chain = new ParityChain(tokens);
    return chain.findAxes(form, turnOf) && chain.sortRotations(form, turnOf) ? chain : null;
  }

  private static int[] turnsOf(Pauli axis, int[] turnOf) {
    return IntStream.iterate(
            axis.nextQubit(0), token -> token >= 0, token -> axis.nextQubit(token + 1))
        .map(token -> turnOf[token])
        .sorted()
        .toArray();
  }

  private boolean findAxes(NormalForm form, int[] turnOf) {
    for (NormalForm.Rotation rotation : form.rotations()) {
      int[] turns = turnsOf(rotation.axis(), turnOf);
      if (turns.length > 2 || turns[0] == NONE) {
        return false;
      }
      for (int i = 0; i < 2 && turns.length == 2; i++) {
        int[] axes = i == 0 ? axisAfter : axisBefore;
        int axis = rotation.axis().axisOn(tokens[turns[i]]);
        if (axes[turns[i]] != 0 && axes[turns[i]] != axis) {
          return false;
        }
        axes[turns[i]] = axis;
      }
    }
    for (int turn = 0; turn < tokens.length; turn++) {
      axisBefore[turn] = axisBefore[turn] != 0 ? axisBefore[turn] : axisAfter[turn] % 3 + 1;
      axisAfter[turn] = axisAfter[turn] != 0 ? axisAfter[turn] : axisBefore[turn] % 3 + 1;
    }
    return IntStream.range(0, tokens.length).allMatch(turn -> axisBefore[turn] != axisAfter[turn]);
  }

  private boolean sortRotations(NormalForm form, int[] turnOf) {
    Phase[] phases = new Phase[tokens.length];
    Arrays.fill(phases, Phase.FRESH);
    for (int index = 0; index < form.rotations().size(); index++) {
      Pauli axis = form.rotations().get(index).axis();
      int[] turns = turnsOf(axis, turnOf);
      if (turns.length == 1) {
        phases[turns[0]] =
            sortSingle(index, turns[0], axis.axisOn(tokens[turns[0]]), phases[turns[0]]);
      } else if (phases[turns[0]] == Phase.DONE
          || phases[turns[1]].compareTo(Phase.BEFORE_TURN) > 0) {
        return false;
      } else {
        phases[turns[0]] = Phase.AFTER_TURN;
        phases[turns[1]] = Phase.BEFORE_TURN;
        onPair[turns[0] * tokens.length + turns[1]].add(index);
      }
    }
    return true;
  }

  /** A qubit is alone on a site only at the two ends. In its turn, only its third axis is. */
  private Phase sortSingle(int rotation, int turn, int axis, Phase phase) {
    if (phase == Phase.FRESH || (phase == Phase.BEFORE_TURN && axis == axisBefore[turn])) {
      opening[turn].add(rotation);
      return phase;
    }
    if (phase.compareTo(Phase.IN_TURN) <= 0 && axis == (axisBefore[turn] ^ axisAfter[turn])) {
      inTurn[turn].add(rotation);
      return Phase.IN_TURN;
    }
    closing[turn].add(rotation);
    return phase != Phase.DONE && axis == axisAfter[turn] ? Phase.AFTER_TURN : Phase.DONE;
  }

  /** In the order of their turns. */
  int[] tokens() {
    return tokens;
  }

  /** {@code entry} must have its tokens along a line of slots, in order. They end reversed. */
  Network network(Region region, int[] entry) {
    int length = tokens.length;
    int[] slots = IntStream.of(tokens).map(token -> entry[token]).toArray();
    int[] z = axisBefore.clone();
    int[] x = IntStream.range(0, length).map(i -> axisBefore[i] ^ axisAfter[i]).toArray();
    IntList steps = new IntList();
    BiConsumer<Integer, Integer> cx =
        (control, target) ->
            steps.add(Move.gate(slots[control], z[control], slots[target], x[target]));
    BiConsumer<IntList, Integer> run =
        (rotations, at) ->
            IntStream.of(rotations.toArray()).forEach(r -> steps.add(Move.run(r, slots[at])));
    IntStream.range(0, length).forEach(turn -> run.accept(opening[turn], turn));
    for (int turn = 0; turn < length; turn++) {
      run.accept(inTurn[turn], 0);
      z[0] ^= x[0];
      for (int i = 0; turn + 1 + i < length; i++) {
        cx.accept(i + 1, i);
        cx.accept(i, i + 1);
        run.accept(onPair[turn * length + turn + 1 + i], i);
      }
    }
    int[] exit = entry.clone();
    for (int i = length - 1; i > 0; i--) {
      cx.accept(i, i - 1);
    }
    for (int turn = 0; turn < length; turn++) {
      exit[tokens[turn]] = slots[length - 1 - turn];
      run.accept(closing[turn], length - 1 - turn);
    }
    return Network.measured(entry, steps.toArray(), exit);
  }
}
