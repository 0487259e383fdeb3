package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Z;

import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import org.jspecify.annotations.Nullable;

/**
 * A stabiliser state without its signs: for each Pauli on one qubit, the generators that it
 * anticommutes with. A product of Paulis is a stabiliser if their syndromes sum to zero.
 */
final class Syndromes {
  final int width;
  final int words;
  private final long[] bits;

  /** Of the state that a Clifford makes of zero. */
  Syndromes(Tableau clifford, int width) {
    this.width = width;
    words = (width + 63) / 64;
    bits = new long[2 * width * words];
    for (int row = 0; row < 2 * width; row++) {
      Pauli before = clifford.row(row);
      for (int q = before.nextQubit(0); q >= 0; q = before.nextQubit(q + 1)) {
        bits[row * words + (q >> 6)] |= (long) (before.axisOn(q) & X) << q;
      }
    }
  }

  /** With some commuting Paulis, at most one for each qubit, in the place of the generators. */
  Syndromes(Pauli[] rows, int width) {
    this.width = width;
    words = (width + 63) / 64;
    bits = new long[2 * width * words];
    for (int row = 0; row < rows.length; row++) {
      for (int q = rows[row].nextQubit(0); q >= 0; q = rows[row].nextQubit(q + 1)) {
        bits[2 * q * words + (row >> 6)] |= (long) (rows[row].axisOn(q) >> 1) << row;
        bits[(2 * q + 1) * words + (row >> 6)] |= (long) (rows[row].axisOn(q) & X) << row;
      }
    }
  }

  Syndromes(Syndromes other) {
    width = other.width;
    words = other.words;
    bits = other.bits.clone();
  }

  long word(int qubit, int axis, int word) {
    int at = 2 * qubit * words + word;
    return ((axis & X) == 0 ? 0 : bits[at]) ^ ((axis & Z) == 0 ? 0 : bits[at + words]);
  }

  /** A generator's axis on a qubit, or 0. */
  int axisOf(int row, int qubit) {
    return (int)
        ((word(qubit, Z, row >> 6) >>> row & 1) | (word(qubit, X, row >> 6) >>> row & 1) << 1);
  }

  /** How many generators act on a qubit. */
  int rowsOn(int qubit) {
    int count = 0;
    for (int word = 0; word < words; word++) {
      count += Long.bitCount(word(qubit, X, word) | word(qubit, Z, word));
    }
    return count;
  }

  void apply(Link link) {
    for (int word = 0; word < words; word++) {
      long ofA = word(link.a(), link.onA(), word);
      long ofB = word(link.b(), link.onB(), word);
      for (int axis = X; axis <= Z; axis++) {
        bits[(2 * link.a() + axis - 1) * words + word] ^= axis == link.onA() ? 0 : ofB;
        bits[(2 * link.b() + axis - 1) * words + word] ^= axis == link.onB() ? 0 : ofA;
      }
    }
  }

  /** The axis of which a qubit is in an eigenstate, or 0 if it is entangled. */
  int eigenaxis(int qubit) {
    return axisLike(qubit, 0, 0);
  }

  /** For a GHZ state in any basis, the axes along which all qubits agree. Otherwise null. */
  int @Nullable [] agreeingAxes() {
    for (int onFirst = 1; onFirst <= 3; onFirst++) {
      int[] axes = new int[width];
      int qubit = 0;
      while (qubit < width && eigenaxis(qubit) == 0 && axisLike(qubit, 0, onFirst) != 0) {
        axes[qubit] = axisLike(qubit, 0, onFirst);
        qubit++;
      }
      if (qubit == width) {
        return axes;
      }
    }
    return null;
  }

  private int axisLike(int qubit, int other, int onOther) {
    for (int axis = 1; axis <= 3; axis++) {
      int word = 0;
      while (word < words && word(qubit, axis, word) == word(other, onOther, word)) {
        word++;
      }
      if (word == words) {
        return axis;
      }
    }
    return 0;
  }
}
