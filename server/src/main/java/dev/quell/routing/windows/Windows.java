package dev.quell.routing.windows;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.plan.Layout;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Cuts a circuit where it changes between what rewriting suits and what only swaps do.
 *
 * <p>Method: some operations are walls. Those are control flow and gates that have no rotations or,
 * if there are none, long streaks of blocks that are no part of a ladder, as in QAOA or quantum
 * volume. Windows with and without walls alternate, each operation joins the earliest that it can,
 * and a small window joins its neighbours. No block is split. Linear time.
 */
public final class Windows {
  /** Rewriting fewer two-qubit gates gains nothing. */
  private static final int FEWEST_GATES = 12;

  /** Of the two-qubit gates, for a window where the whole circuit could be rewritten instead. */
  private static final double LEAST_SHARE = 0.15;

  /** With fewer for each qubit, a network seldom wins, and the whole circuit is tried anyway. */
  private static final int LEAST_GATES_PER_QUBIT = 6;

  /** A ladder has one block at its tip, and two ladders may meet in another. */
  private static final int STREAK = 3;

  private final Circuit circuit;
  private final int count;

  /** For each operation on a pair, the first of its block, which is a run of gates on that pair. */
  private final int[] head;

  private final int[] gatesInBlock;

  private Windows(Circuit circuit) {
    this.circuit = circuit;
    count = circuit.operations().size();
    head = IntStream.range(0, count).toArray();
    gatesInBlock = new int[count];
    int[] last = Layout.empty(circuit.qubitCount());
    for (int index = 0; index < count; index++) {
      int[] qubits = circuit.operation(index).qubits();
      if (isGate(index, 2)) {
        int before = last[qubits[0]];
        boolean continues = before != NONE && before == last[qubits[1]] && isGate(before, 2);
        head[index] = continues ? head[before] : index;
        gatesInBlock[head[index]]++;
      }
      for (int i = 0; i < qubits.length && !isGate(index, 1); i++) {
        last[qubits[i]] = index;
      }
    }
  }

  /** First to last; none unless a cut lets some part be rewritten. */
  public static List<Window> of(Circuit circuit) {
    // Twirling needs each box's swaps inside it, and a layout that suits them all.
    boolean mustStayWhole =
        circuit.anywhere(
            operation ->
                operation.isAllOnesPhase()
                    || (operation.action() instanceof ControlFlow flow && flow.selfContained()));
    List<Window> windows = mustStayWhole ? List.of() : new Windows(circuit).cut();
    return windows.size() > 1 ? windows : List.of();
  }

  /** Whether some block of a circuit is one fixed gate, as the rungs of a ladder are. */
  public static boolean hasLadder(Circuit circuit) {
    return IntStream.range(0, circuit.operations().size()).anyMatch(new Windows(circuit)::isRung);
  }

  private boolean isGate(int index, int qubits) {
    Operation operation = circuit.operation(index);
    return operation.qubits().length == qubits && operation.action() instanceof Operation.Gate;
  }

  private boolean isRung(int index) {
    return gatesInBlock[index] == 1
        && circuit.operation(index).action() instanceof Operation.Named named
        && named.angles().length == 0;
  }

  private List<Window> cut() {
    BitSet walls = new BitSet();
    for (int index = 0; index < count; index++) {
      Operation operation = circuit.operation(index);
      if (operation.isControlFlow() || (operation.mayNeedSwaps() && !operation.hasRotations())) {
        walls.set(head[index]);
      }
    }
    if (!walls.isEmpty()) {
      return flipped(alternating(walls), each -> each.rewritable() && each.gates() < FEWEST_GATES);
    }
    walls = streaks();
    if (walls.isEmpty()) {
      return List.of();
    }
    List<Window> windows = alternating(walls);
    double fewest = Math.max(FEWEST_GATES, LEAST_SHARE * IntStream.of(gatesInBlock).sum());
    windows = flipped(windows, each -> !each.rewritable() && each.gates() < fewest);
    windows = flipped(windows, each -> each.rewritable() && each.gates() < fewest);
    int dense = LEAST_GATES_PER_QUBIT * circuit.usedQubits().cardinality();
    return windows.stream().filter(Window::rewritable).mapToInt(Window::gates).sum() < dense
        ? List.of()
        : windows;
  }

  /** The blocks that are in a streak without a rung on both their qubits. */
  private BitSet streaks() {
    IntList[] blocks = IntList.array(circuit.qubitCount());
    for (int index = 0; index < count; index++) {
      for (int i = 0; i < 2 && gatesInBlock[index] > 0; i++) {
        blocks[circuit.operation(index).qubits()[i]].add(index);
      }
    }
    BitSet once = new BitSet();
    BitSet twice = new BitSet();
    for (IntList onQubit : blocks) {
      for (int from = 0, to = 0; from < onQubit.size(); from = ++to) {
        while (to < onQubit.size() && !isRung(onQubit.get(to))) {
          to++;
        }
        for (int i = from; i < to && to - from >= STREAK; i++) {
          (once.get(onQubit.get(i)) ? twice : once).set(onQubit.get(i));
        }
      }
    }
    return twice;
  }

  /**
   * Odd levels have the walls. What no swap may follow, such as a final measurement, comes last.
   */
  private List<Window> alternating(BitSet walls) {
    BitSet awaited = circuit.awaitedBy(Windows::mayNeedSwaps);
    int[] levelOfWire = new int[circuit.wireCount()];
    List<IntList> levels = new ArrayList<>();
    IntList ending = new IntList();
    for (int index = 0; index < count; index++) {
      if (!awaited.get(index)) {
        ending.add(index);
        continue;
      }
      int[] wires = circuit.wires(index);
      int level = 0;
      for (int wire : wires) {
        level = Math.max(level, levelOfWire[wire]);
      }
      boolean isWall = walls.get(head[index]);
      level += (isWall || isGate(index, 2)) && isWall != (level % 2 == 1) ? 1 : 0;
      for (int wire : wires) {
        levelOfWire[wire] = level;
      }
      while (levels.size() <= level) {
        levels.add(new IntList());
      }
      levels.get(level).add(index);
    }
    List<Window> windows = new ArrayList<>();
    for (int level = 0; level < levels.size(); level++) {
      windows.add(window(levels.get(level).toArray(), level % 2 == 0));
    }
    int[] last = ending.toArray();
    windows.add(window(last, levels.size() % 2 == 1 && IntStream.of(last).noneMatch(walls::get)));
    return flipped(windows, window -> false);
  }

  private static boolean mayNeedSwaps(Operation operation) {
    return operation.action() instanceof ControlFlow flow
        ? flow.bodies().stream().anyMatch(body -> body.circuit().anywhere(Operation::mayNeedSwaps))
        : operation.mayNeedSwaps();
  }

  private Window window(int[] operations, boolean rewritable) {
    long gates = IntStream.of(operations).filter(i -> circuit.operation(i).needsCoupler()).count();
    return new Window(operations, rewritable, (int) gates);
  }

  /** Gives some windows the other kind, and then makes one of all neighbours of a kind. */
  private List<Window> flipped(List<Window> windows, Predicate<Window> flips) {
    List<Window> merged = new ArrayList<>();
    IntList open = new IntList();
    boolean rewritable = false;
    for (Window window : windows) {
      boolean own = window.rewritable() != flips.test(window);
      if (own != rewritable && open.size() > 0 && window.operations().length > 0) {
        merged.add(window(IntStream.of(open.toArray()).sorted().toArray(), rewritable));
        open.clear();
      }
      rewritable = open.size() == 0 ? own : rewritable;
      IntStream.of(window.operations()).forEach(open::add);
    }
    merged.add(window(IntStream.of(open.toArray()).sorted().toArray(), rewritable));
    return merged;
  }
}
