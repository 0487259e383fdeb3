package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Proves a {@link Stage.Spares}.
 *
 * <p>Method: at each step the state is the source's, followed by the Toffoli gates that are not yet
 * undone. An operation that is kept must touch none of those. A phase that is written between them
 * must find its wires all 1 exactly where the source's qubits are; deducing bits from bits shows
 * both directions. No Toffoli is left at the end, so each spare is back in |0>. O(t²) time for a
 * phase within t Toffoli gates.
 */
final class SparesProof {
  private static final int UNKNOWN = -1;

  /** Its last qubit is the target. */
  private record Toffoli(int[] qubits, BasisMap map) {
    boolean touches(int qubit) {
      return qubits[0] == qubit || qubits[1] == qubit || qubits[2] == qubit;
    }
  }

  private final Circuit input;

  /** They have no operation, so they are in |0> throughout the source. */
  private final BitSet spares = new BitSet();

  private final List<Toffoli> open = new ArrayList<>();
  private int next;

  private SparesProof(Circuit input, int[] claimed) {
    this.input = input;
    BitSet idle = new BitSet();
    idle.set(0, input.qubitCount());
    input.operations().forEach(each -> IntStream.of(each.qubits()).forEach(idle::clear));
    for (int qubit : claimed) {
      if (qubit < 0 || !idle.get(qubit)) {
        throw new WrongPlanException("qubit " + qubit + " is not spare");
      }
      spares.set(qubit);
    }
  }

  static void check(Circuit input, Stage.Spares stage, Runnable checkCancelled) {
    SparesProof proof = new SparesProof(input, stage.spares());
    for (Plan.Step step : stage.steps()) {
      checkCancelled.run();
      if (!(step instanceof Plan.Rewrite rewrite)) {
        proof.keep(StageRules.kept(step));
      } else if (rewrite.operations().length == 0) {
        proof.toggle(new Toffoli(rewrite.sites(), BasisMap.of(rewrite)));
      } else {
        proof.phase(rewrite);
      }
    }
    if (!proof.open.isEmpty()) {
      throw new WrongPlanException("a spare qubit is not returned to zero");
    }
  }

  private Operation take(int index) {
    if (index != next++) {
      throw new WrongPlanException("operation " + index + " is out of its order");
    }
    return input.operation(index);
  }

  private void keep(int index) {
    for (int qubit : take(index).qubits()) {
      if (open.stream().anyMatch(toffoli -> toffoli.touches(qubit))) {
        throw new WrongPlanException(
            "operation " + index + " runs while a product of its qubit is held");
      }
    }
  }

  /** It undoes the open one on the same qubits, if there is one. */
  private void toggle(Toffoli toffoli) {
    if (!toffoli.map.isToffoli()) {
      throw new WrongPlanException("a step that replaces nothing is no Toffoli gate");
    }
    int at = open.size() - 1;
    while (at >= 0 && !Arrays.equals(open.get(at).qubits, toffoli.qubits)) {
      at--;
    }
    if (at < 0) {
      open.add(toffoli);
      return;
    }
    boolean commutes =
        open.subList(at + 1, open.size()).stream()
            .noneMatch(
                later -> later.touches(toffoli.qubits[2]) || toffoli.touches(later.qubits[2]));
    if (!commutes || !open.remove(at).map.then(toffoli.map).isPhaseOnAllOnes(0)) {
      throw new WrongPlanException("a product is not undone by its inverse");
    }
  }

  private void phase(Plan.Rewrite rewrite) {
    int index = rewrite.operations()[0];
    Operation operation = take(index);
    if (rewrite.operations().length > 1
        || !(operation.action() instanceof Operation.AllOnesPhase phase)) {
      throw new WrongPlanException("only a many-controlled gate may use spares");
    }
    double angle = Double.isNaN(phase.angle()) ? Symbols.value(index, 0) : phase.angle();
    if (rewrite.sites().length == 0 || !BasisMap.of(rewrite).isPhaseOnAllOnes(angle)) {
      throw new WrongPlanException("operation " + index + " is written with another phase");
    }
    // Variable q is a qubit's bit before every open gate, and each of those makes one more.
    int[] latest = IntStream.range(0, input.qubitCount()).toArray();
    int[][] equations = new int[open.size()][];
    for (int i = 0; i < equations.length; i++) {
      int[] on = open.get(i).qubits;
      equations[i] = new int[] {latest[on[0]], latest[on[1]], latest[on[2]], latest.length + i};
      latest[on[2]] = latest.length + i;
    }
    int[] wires = IntStream.of(rewrite.sites()).map(qubit -> latest[qubit]).toArray();
    if (!implies(operation.qubits(), wires, equations)
        || !implies(wires, operation.qubits(), equations)) {
      throw new WrongPlanException("operation " + index + " is written with other controls");
    }
  }

  /** Whether some variables being 1, and the spares 0, forces others to be 1. */
  private boolean implies(int[] given, int[] wanted, int[][] equations) {
    int[] bits = new int[input.qubitCount() + equations.length];
    Arrays.setAll(bits, variable -> spares.get(variable) ? 0 : UNKNOWN);
    IntStream.of(given).forEach(variable -> bits[variable] = 1);
    for (boolean learnt = true; learnt; ) {
      learnt = false;
      for (int i = 0; i < equations.length; i++) {
        learnt |= deduce(equations[i], open.get(i).map.image()[0] >> 2, bits);
      }
    }
    return IntStream.of(wanted).allMatch(variable -> bits[variable] == 1);
  }

  /** From a·b + before + constant = after, for those four variables. False if nothing is new. */
  private static boolean deduce(int[] variables, int constant, int[] bits) {
    int a = bits[variables[0]];
    int b = bits[variables[1]];
    int before = bits[variables[2]];
    int after = bits[variables[3]];
    if (a == 1 && b == 1 && before != UNKNOWN && after == UNKNOWN) {
      bits[variables[3]] = before ^ constant ^ 1;
      return true;
    }
    boolean productIsOne =
        before != UNKNOWN && after != UNKNOWN && (before ^ after ^ constant) == 1;
    if (productIsOne && (a == UNKNOWN || b == UNKNOWN) && a != 0 && b != 0) {
      bits[variables[0]] = bits[variables[1]] = 1;
      return true;
    }
    return false;
  }
}
