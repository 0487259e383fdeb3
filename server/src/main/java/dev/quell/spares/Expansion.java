package dev.quell.spares;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.AllOnesPhase;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes each {@link AllOnesPhase} in small gates, with the help of qubits that are in |0>.
 *
 * <p>Method: multiply the qubits in pairs into spares, until the phase has only a few factors. A
 * product takes three two-qubit gates, and three to undo; its signs then cancel. It is kept until
 * one of its qubits is next used, so the gates of a counter share theirs. A gate on n qubits takes
 * at most 6n - 10 two-qubit gates, even with one spare: wherever a product is 1, so are its
 * factors, whose qubits can then hold further products.
 *
 * <p>Source: Khattar and Gidney, "Rise of conditionally clean ancillae for efficient quantum
 * circuit constructions", arXiv:2407.17966.
 */
public final class Expansion {
  private static final int MOST_FACTORS = 3;

  /**
   * A wire that is 1 where some of the circuit's qubits all are.
   *
   * @param undoing null for one of those qubits itself
   */
  private record Factor(
      int wire, BitSet qubits, boolean isBorrowed, Plan.@Nullable Rewrite undoing) {
    static Factor of(int qubit) {
      BitSet alone = new BitSet();
      alone.set(qubit);
      return new Factor(qubit, alone, false, null);
    }
  }

  private final Circuit circuit;
  private final Recipe recipe;
  private final List<Plan.Step> steps = new ArrayList<>();
  private final BitSet free = new BitSet();
  private final BitSet used = new BitSet();

  /** The products that are not yet undone, oldest first. */
  private final List<Factor> held = new ArrayList<>();

  /** The last factors, while those products borrow qubits. They are right only all together. */
  private List<Factor> ladder = List.of();

  private Expansion(Circuit circuit, Recipe recipe, int[] spares) {
    this.circuit = circuit;
    this.recipe = recipe;
    IntStream.of(spares).limit(recipe.spares()).forEach(free::set);
  }

  /** The spares must have no operation. A gate with more qubits than last factors needs one. */
  public static Stage.Spares stageFor(
      Circuit circuit, Recipe recipe, int[] spares, Runnable checkCancelled) {
    Expansion expansion = new Expansion(circuit, recipe, spares);
    int[][] orders = expansion.qubitOrders();
    for (int index = 0; index < orders.length; index++) {
      checkCancelled.run();
      Operation operation = circuit.operation(index);
      if (operation.action() instanceof AllOnesPhase) {
        expansion.write(index, orders[index]);
      } else {
        expansion.undoThoseWith(operation.qubits());
        expansion.steps.add(new Plan.Apply(index, operation.qubits()));
      }
    }
    expansion.undoAllBut(List.of());
    return new Stage.Spares(expansion.steps, expansion.used.stream().toArray());
  }

  /**
   * For each phase. A chain begins with the qubits that most phases will use before they change.
   */
  private int[][] qubitOrders() {
    int[][] orders = new int[circuit.operations().size()][];
    int[] usesAhead = new int[circuit.qubitCount()];
    for (int index = orders.length - 1; index >= 0; index--) {
      Operation operation = circuit.operation(index);
      boolean isPhase = operation.action() instanceof AllOnesPhase;
      if (isPhase) {
        orders[index] =
            IntStream.of(operation.qubits())
                .sorted()
                .boxed()
                .sorted(Comparator.comparingInt(qubit -> recipe.chain() ? -usesAhead[qubit] : 0))
                .mapToInt(qubit -> qubit)
                .toArray();
      }
      for (int qubit : operation.qubits()) {
        usesAhead[qubit] = isPhase ? usesAhead[qubit] + 1 : 0;
      }
    }
    return orders;
  }

  private void write(int index, int[] qubits) {
    List<Factor> factors = new ArrayList<>(ladder);
    BitSet others = new BitSet();
    IntStream.of(qubits).forEach(others::set);
    boolean hasLadder =
        !ladder.isEmpty()
            && ladder.stream().allMatch(top -> top.qubits.stream().allMatch(others::get));
    ladder.forEach(top -> others.andNot(top.qubits));
    others.stream().mapToObj(Factor::of).forEach(factors::add);
    if (!hasLadder || factors.size() > MOST_FACTORS) {
      undoLadder();
      factors = multiplied(qubits);
    }
    double value = ((AllOnesPhase) circuit.operation(index).action()).angle();
    Angle angle =
        Double.isNaN(value) ? new Angle(0, List.of(new Angle.Term(index, 0, 1))) : Angle.of(value);
    int[] wires = factors.stream().mapToInt(Factor::wire).toArray();
    steps.add(
        new Plan.Rewrite(
            new int[] {index}, wires, SmallGates.phase(angle, wires), Angle.ZERO, wires));
  }

  private List<Factor> multiplied(int[] qubits) {
    List<Factor> factors = withHeldProducts(qubits);
    undoAllBut(factors);
    if (factors.size() - recipe.lastFactors() > free.cardinality()) {
      undoAllBut(List.of());
      factors = withHeldProducts(qubits);
    }
    if (factors.size() - recipe.lastFactors() > free.cardinality()) {
      ladder = multipliedByBorrowing(factors);
      return ladder;
    }
    while (factors.size() > recipe.lastFactors()) {
      Factor product = product(factors.remove(0), factors.remove(0), takeSpare(), false);
      factors.add(recipe.chain() ? 0 : factors.size(), product);
    }
    return factors;
  }

  /** The latest products that are made of these qubits alone, and then the qubits that are left. */
  private List<Factor> withHeldProducts(int[] qubits) {
    BitSet left = new BitSet();
    IntStream.of(qubits).forEach(left::set);
    List<Factor> factors = new ArrayList<>();
    for (int i = held.size() - 1; i >= 0; i--) {
      if (held.get(i).qubits.stream().allMatch(left::get)) {
        factors.add(held.get(i));
        left.andNot(held.get(i).qubits);
      }
    }
    IntStream.of(qubits).filter(left::get).mapToObj(Factor::of).forEach(factors::add);
    return factors;
  }

  /**
   * Goes up a ladder of pairs, and multiplies the rungs on the way down. Each rung lends one of its
   * two qubits to the next for either way, and is never itself a factor of what it holds.
   */
  private List<Factor> multipliedByBorrowing(List<Factor> qubits) {
    List<Factor> rungs = new ArrayList<>();
    int count = qubits.size();
    int next = 0;
    for (; next + 1 < qubits.size() && count > recipe.lastFactors(); next += 2, count--) {
      boolean borrowed = free.isEmpty();
      int target = borrowed ? qubits.get(next - 1).wire : takeSpare();
      rungs.add(product(qubits.get(next), qubits.get(next + 1), target, borrowed));
    }
    rungs.addAll(qubits.subList(next, qubits.size()));
    while (rungs.size() > recipe.lastFactors()) {
      int top = rungs.size() - 1;
      int target = qubits.get(2 * (top - 2)).wire;
      rungs.add(product(rungs.remove(top), rungs.remove(top - 1), target, true));
    }
    return rungs;
  }

  private int takeSpare() {
    int spare = free.nextSetBit(0);
    free.clear(spare);
    used.set(spare);
    return spare;
  }

  /**
   * The factor that is ready later is used only in the middle, so that products overlap in time.
   */
  private Factor product(Factor later, Factor earlier, int target, boolean startsAtOne) {
    List<Plan.Gate> doing = new ArrayList<>(SmallGates.toffoli(earlier.wire, later.wire, target));
    List<Plan.Gate> undoing = new ArrayList<>(doing);
    if (startsAtOne) {
      doing.add(0, SmallGates.flip(target));
      undoing.add(SmallGates.flip(target));
    }
    int[] wires = {earlier.wire, later.wire, target};
    steps.add(new Plan.Rewrite(new int[0], wires, doing, Angle.ZERO, wires));
    BitSet qubits = (BitSet) later.qubits.clone();
    qubits.or(earlier.qubits);
    Factor product =
        new Factor(
            target,
            qubits,
            startsAtOne,
            new Plan.Rewrite(new int[0], wires, undoing, Angle.ZERO, wires));
    held.add(product);
    return product;
  }

  private void undoLadder() {
    if (!ladder.isEmpty()) {
      undoAllBut(List.of());
      ladder = List.of();
    }
  }

  private void undoThoseWith(int[] qubits) {
    if (ladder.stream().anyMatch(top -> IntStream.of(qubits).anyMatch(top.qubits::get))) {
      undoLadder();
    }
    undo(product -> IntStream.of(qubits).anyMatch(product.qubits::get));
  }

  /** A product stays with all that it was made from, which are those of its own qubits. */
  private void undoAllBut(List<Factor> kept) {
    undo(
        product ->
            kept.stream()
                .noneMatch(factor -> product.qubits.stream().allMatch(factor.qubits::get)));
  }

  private void undo(Predicate<Factor> chosen) {
    for (int i = held.size() - 1; i >= 0; i--) {
      Factor product = held.get(i);
      if (chosen.test(product)) {
        held.remove(i);
        steps.add(Objects.requireNonNull(product.undoing));
        free.set(product.wire, !product.isBorrowed);
      }
    }
  }
}
