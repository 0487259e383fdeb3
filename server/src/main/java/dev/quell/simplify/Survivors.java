package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.List;

/**
 * The rotations that are left of some gates that start from zero, in the normal form.
 *
 * <p>Method: the state's stabilisers are Z on each qubit at first, and each rotation keeps those
 * that commute with it. A rotation about a stabiliser is a phase. One that commutes back to an
 * earlier one, and differs from it by a stabiliser there, merges into it. A sum that is a multiple
 * of π/2 joins the Clifford, and gives back the stabiliser that was lost.
 */
final class Survivors {
  /** Keeps the time linear where very many rotations commute. */
  private static final int FURTHEST_MERGE = 500;

  /**
   * A rotation that stays.
   *
   * @param number its place among all the source's rotations that are no Cliffords
   * @param barriers how many barriers come before it
   * @param after the stabilisers just after it
   */
  record Survivor(int number, Pauli axis, Angle.Sum angle, int barriers, PauliGroup after) {}

  private final PauliGroup atFirst;
  private final Tableau clifford;
  private final List<Survivor> list = new ArrayList<>();
  private final IntList partners = new IntList();

  private long weightAdded;

  Survivors(Circuit circuit) {
    atFirst = PauliGroup.onEachQubit(circuit, GateRotations.Z);
    clifford = new Tableau(circuit.qubitCount());
  }

  List<Survivor> list() {
    return list;
  }

  Tableau clifford() {
    return clifford;
  }

  /** As {@link Stage.Tapering#partners}. */
  int[] partners() {
    return partners.toArray();
  }

  PauliGroup atFirst() {
    return atFirst;
  }

  /** The stabilisers after all the rotations so far. */
  PauliGroup lasting() {
    return list.isEmpty() ? atFirst : list.get(list.size() - 1).after;
  }

  /** Whether every rotation so far has stayed as it was. */
  boolean areAll() {
    return list.size() == partners.size();
  }

  /** The qubits of all the rotations so far, whether they have stayed or not. */
  long weightAdded() {
    return weightAdded;
  }

  void add(Twist twist, int barriers) {
    if (twist.joins(clifford)) {
      return;
    }
    Pauli axis = twist.axisBefore(clifford);
    weightAdded += axis.weight();
    if (lasting().sign(axis) != 0) {
      partners.add(Stage.Tapering.PHASE);
      return;
    }
    for (int place = list.size() - 1; place >= Math.max(0, list.size() - FURTHEST_MERGE); place--) {
      Survivor earlier = list.get(place);
      if (earlier.barriers != barriers || earlier.axis.anticommutes(axis)) {
        break;
      }
      int sign = earlier.after.sign(earlier.axis.times(axis, 0));
      if (sign != 0) {
        partners.add(earlier.number);
        earlier.angle.add(twist.angle(), sign);
        if (!earlier.angle.isSymbolic()
            && twist.by(earlier.angle.total().times(sign)).joins(clifford)) {
          remove(place);
        }
        return;
      }
    }
    Angle.Sum angle = new Angle.Sum();
    angle.add(twist.angle(), 1);
    list.add(new Survivor(partners.size(), axis, angle, barriers, lasting().commutingWith(axis)));
    partners.add(partners.size());
  }

  /** The later ones have more stabilisers then, and some may have become phases. */
  private void remove(int place) {
    List<Survivor> later = List.copyOf(list.subList(place + 1, list.size()));
    list.subList(place, list.size()).clear();
    for (Survivor s : later) {
      if (lasting().sign(s.axis) == 0) {
        list.add(
            new Survivor(s.number, s.axis, s.angle, s.barriers, lasting().commutingWith(s.axis)));
      }
    }
  }
}
