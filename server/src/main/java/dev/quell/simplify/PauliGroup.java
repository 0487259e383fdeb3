package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * All products of some Paulis. Signs mean something only if those commute. Immutable.
 *
 * <p>The generators are in echelon form: each has another first bit, where qubit q has bit 2q for X
 * and 2q + 1 for Z. So every method takes at most one product for each generator.
 */
final class PauliGroup {
  private final Pauli identity;
  private final NavigableMap<Integer, Pauli> byFirstBit;

  private PauliGroup(Pauli identity, NavigableMap<Integer, Pauli> byFirstBit) {
    this.identity = identity;
    this.byFirstBit = byFirstBit;
  }

  static PauliGroup of(int width, List<Pauli> generators) {
    PauliGroup group = new PauliGroup(Pauli.on(width, 0, 0), new TreeMap<>());
    generators.forEach(group::insert);
    return group;
  }

  /** Of some axes on each qubit that a circuit uses. */
  static PauliGroup onEachQubit(Circuit circuit, int... axes) {
    int width = circuit.qubitCount();
    List<Pauli> generators = new ArrayList<>();
    circuit.usedQubits().stream()
        .forEach(q -> IntStream.of(axes).forEach(axis -> generators.add(Pauli.on(width, q, axis))));
    return of(width, generators);
  }

  boolean isTrivial() {
    return byFirstBit.isEmpty();
  }

  /** 1 if it holds the Pauli, -1 if it holds its negative, and else 0. */
  int sign(Pauli pauli) {
    return remainder(pauli).signAgainst(identity);
  }

  PauliGroup with(Pauli more) {
    PauliGroup larger = new PauliGroup(identity, new TreeMap<>(byFirstBit));
    larger.insert(more);
    return larger;
  }

  PauliGroup commutingWith(Pauli pauli) {
    Pauli lost = null;
    NavigableMap<Integer, Pauli> kept = byFirstBit;
    // The one that is lost has the last first bit, so the others keep theirs.
    for (Map.Entry<Integer, Pauli> entry : byFirstBit.descendingMap().entrySet()) {
      if (!entry.getValue().anticommutes(pauli)) {
        continue;
      }
      if (lost == null) {
        lost = entry.getValue();
        kept = new TreeMap<>(byFirstBit);
        kept.remove(entry.getKey());
      } else {
        kept.put(entry.getKey(), entry.getValue().times(lost, 0));
      }
    }
    return lost == null ? this : new PauliGroup(identity, kept);
  }

  /** Those that do not act on a qubit, as it is after a Clifford. */
  PauliGroup sparing(int qubit, Tableau frame) {
    return commutingWith(frame.before(qubit, GateRotations.X))
        .commutingWith(frame.before(qubit, GateRotations.Z));
  }

  /** None has another's first bit, so those of a product state are each on one qubit. */
  List<Pauli> generators() {
    NavigableMap<Integer, Pauli> reduced = new TreeMap<>();
    for (Map.Entry<Integer, Pauli> entry : byFirstBit.descendingMap().entrySet()) {
      Pauli generator = entry.getValue();
      for (Map.Entry<Integer, Pauli> later : reduced.entrySet()) {
        int bit = later.getKey();
        boolean hasIt = (generator.axisOn(bit / 2) >> (bit % 2) & 1) != 0;
        generator = hasIt ? generator.times(later.getValue(), 0) : generator;
      }
      reduced.put(entry.getKey(), generator);
    }
    return new ArrayList<>(reduced.values());
  }

  private void insert(Pauli pauli) {
    Pauli rest = remainder(pauli);
    if (firstBit(rest) >= 0) {
      byFirstBit.put(firstBit(rest), rest);
    }
  }

  private Pauli remainder(Pauli pauli) {
    Pauli rest = pauli;
    for (Pauli next = byFirstBit.get(firstBit(rest));
        next != null;
        next = byFirstBit.get(firstBit(rest))) {
      rest = rest.times(next, 0);
    }
    return rest;
  }

  private static int firstBit(Pauli pauli) {
    int qubit = pauli.nextQubit(0);
    return qubit < 0 ? -1 : 2 * qubit + (pauli.axisOn(qubit) == GateRotations.Z ? 1 : 0);
  }
}
