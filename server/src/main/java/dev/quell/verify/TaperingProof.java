package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Proves a {@link Stage.Tapering}: its old gates and then the inverse of its new ones lead from the
 * zero state back to it.
 *
 * <p>Method: pull each rotation back through a tableau, and keep the stabilisers that are left
 * after each one that stays. An old rotation is a phase, merges or stays, as the witness says. Each
 * new one must undo the last that is left. Two rotations count as one only if they differ by a
 * stabiliser that holds there. O(rotations · (rotations + qubits)) products of rows as a rule.
 */
final class TaperingProof {
  private static final double TOLERANCE = 1e-9;

  private record Pending(int number, Row axis, double angle, Span after) {}

  private final Circuit input;
  private final Frame frame;
  private final Span atFirst;
  private final int[] partners;
  private final List<Pending> pending = new ArrayList<>();
  private int count;

  private TaperingProof(Circuit input, int[] partners) {
    this.input = input;
    this.partners = partners;
    frame = Frame.of(input);
    atFirst = Span.ofEachZ(input);
  }

  static void check(Circuit input, Stage.Tapering stage, Runnable checkCancelled) {
    List<Plan.Rewrite> rewrites = leadingRewrites(input, stage);
    TaperingProof proof = new TaperingProof(input, stage.partners());
    for (int index :
        rewrites.stream().flatMapToInt(r -> IntStream.of(r.operations())).sorted().toArray()) {
      checkCancelled.run();
      BoundGate gate = BoundGate.of(input, index);
      gate.rotations().forEach(rotation -> proof.run(gate.sites(), rotation));
    }
    if (proof.count != stage.partners().length) {
      throw new WrongPlanException("there are more partners than rotations");
    }
    List<Plan.Gate> written = rewrites.stream().flatMap(r -> r.gates().stream()).toList();
    for (int i = written.size() - 1; i >= 0; i--) {
      checkCancelled.run();
      proof.undo(BoundGate.of(written.get(i)));
    }
    proof.requireZeroState();
  }

  /**
   * Checks that, barriers apart, both circuits are the same resets of fresh qubits, then the gates
   * of the rewrites, and then the same other operations in the same order.
   */
  private static List<Plan.Rewrite> leadingRewrites(Circuit input, Stage stage) {
    List<Plan.Rewrite> rewrites = new ArrayList<>();
    BitSet replaced = new BitSet();
    BitSet fresh = new BitSet();
    int lastKept = -1;
    for (Plan.Step step : stage.steps()) {
      if (step instanceof Plan.Rewrite rewrite) {
        requireOrder(lastKept < 0);
        rewrites.add(rewrite);
        IntStream.of(rewrite.operations()).forEach(replaced::set);
        continue;
      }
      int index = StageRules.kept(step);
      if (rewrites.isEmpty() && input.operation(index).action() == Operation.Fence.RESET) {
        fresh.set(index);
      } else if (!input.operation(index).isBarrier()) {
        requireOrder(index > lastKept);
        lastKept = index;
      }
    }
    int[] part = new int[input.qubitCount()];
    for (int index = 0; index < input.operations().size(); index++) {
      int own = fresh.get(index) ? 0 : replaced.get(index) ? 1 : 2;
      if (own < 2 || !input.operation(index).isBarrier()) {
        for (int qubit : input.operation(index).qubits()) {
          requireOrder(own >= part[qubit]);
          part[qubit] = own;
        }
      }
    }
    return rewrites;
  }

  private static void requireOrder(boolean holds) {
    if (!holds) {
      throw new WrongPlanException("only the leading gates can be tapered, and no others moved");
    }
  }

  private void run(int[] qubits, GateTable.Rotation rotation) {
    Row axis = frame.absorb(qubits, rotation);
    if (axis == null) {
      return;
    }
    if (count == partners.length) {
      throw new WrongPlanException("there are more rotations than partners");
    }
    int number = count++;
    if (partners[number] == number) {
      keep(number, axis, rotation.angle());
    } else if (partners[number] != Stage.Tapering.PHASE) {
      merge(number, qubits, rotation, axis);
    } else if (stabilisers().sign(axis) == 0) {
      throw new WrongPlanException("rotation " + number + " is about no stabiliser");
    }
  }

  private void merge(int number, int[] qubits, GateTable.Rotation rotation, Row axis) {
    int place = pending.size() - 1;
    while (place >= 0
        && pending.get(place).number != partners[number]
        && pending.get(place).axis.commutesWith(axis)) {
      place--;
    }
    boolean reached = place >= 0 && pending.get(place).number == partners[number];
    int sign = reached ? signBetween(pending.get(place), axis) : 0;
    if (sign == 0) {
      throw new WrongPlanException("rotation " + number + " cannot merge with its partner");
    }
    Pending earlier = pending.get(place);
    double sum = earlier.angle + sign * rotation.angle();
    if (!Frame.isClifford(sum)) {
      pending.set(place, new Pending(earlier.number, earlier.axis, sum, earlier.after));
      return;
    }
    frame.turn(qubits, rotation.paulis(), axis, sign * sum);
    List<Pending> later = List.copyOf(pending.subList(place + 1, pending.size()));
    pending.subList(place, pending.size()).clear();
    for (Pending each : later) {
      if (stabilisers().sign(each.axis) == 0) {
        keep(each.number, each.axis, each.angle);
      }
    }
  }

  private void keep(int number, Row axis, double angle) {
    pending.add(new Pending(number, axis, angle, stabilisers().commutingWith(axis)));
  }

  private void undo(BoundGate gate) {
    List<GateTable.Rotation> rotations = gate.rotations();
    for (int i = rotations.size() - 1; i >= 0; i--) {
      double angle = rotations.get(i).angle();
      Row axis =
          frame.absorb(gate.sites(), new GateTable.Rotation(rotations.get(i).paulis(), -angle));
      if (axis != null) {
        Pending last = pending.isEmpty() ? null : pending.remove(pending.size() - 1);
        int sign = last == null ? 0 : signBetween(last, axis);
        if (last == null || sign == 0 || !(Math.abs(last.angle - sign * angle) < TOLERANCE)) {
          throw new WrongPlanException("tapering has other rotations than its source");
        }
      }
    }
  }

  private void requireZeroState() {
    if (!pending.isEmpty()) {
      throw new WrongPlanException("tapering has fewer rotations than its source");
    }
    for (int qubit = 0; qubit < input.qubitCount(); qubit++) {
      if (atFirst.sign(frame.get(qubit)[1]) != 1) {
        throw new WrongPlanException("tapering makes another state on qubit " + qubit);
      }
    }
  }

  /** 0 unless the product of the two axes is a stabiliser there, or its negative. */
  private static int signBetween(Pending earlier, Row axis) {
    return earlier.after.sign(earlier.axis.times(axis, 0));
  }

  private Span stabilisers() {
    return pending.isEmpty() ? atFirst : pending.get(pending.size() - 1).after;
  }
}
