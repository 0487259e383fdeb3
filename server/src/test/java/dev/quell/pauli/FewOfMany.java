package dev.quell.pauli;

import dev.quell.StateVector;
import dev.quell.pauli.Tableau.QuarterTurn;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Paulis on three words of bits that act on few enough qubits to be simulated. */
final class FewOfMany {
  static final int WIDTH = 130;
  static final int[] QUBITS = {1, 63, 64, 129};
  static final StateVector START = StateVector.random(QUBITS.length);

  private FewOfMany() {}

  static Pauli randomPauli(Random random) {
    Pauli product = Pauli.on(WIDTH, 0, 0);
    for (int qubit : QUBITS) {
      product = product.times(Pauli.on(WIDTH, qubit, random.nextInt(4)), 2 * random.nextInt(2));
    }
    return product;
  }

  /** On one or two of the last {@code count} qubits. */
  static QuarterTurn randomTurn(int count, Random random) {
    int a = random.nextInt(count);
    int b = (a + random.nextInt(1, count)) % count;
    int onB = random.nextInt(4);
    int skipped = QUBITS.length - count;
    return new QuarterTurn(
        QUBITS[skipped + a],
        random.nextInt(1, 4),
        QUBITS[skipped + (onB == 0 ? a : b)],
        onB,
        random.nextInt(-8, 9));
  }

  static String letters(IntUnaryOperator axisOn) {
    return IntStream.of(QUBITS)
        .mapToObj(qubit -> String.valueOf("IXZY".charAt(axisOn.applyAsInt(qubit))))
        .collect(Collectors.joining());
  }

  /** By its definition, i^k X^x Z^z. */
  static StateVector apply(Pauli pauli, StateVector state) {
    return state
        .after(letters(qubit -> pauli.axisOn(qubit) & 2))
        .after(letters(qubit -> pauli.axisOn(qubit) & 1))
        .phased(pauli.powerOn(Pauli.on(WIDTH, 0, 0)) * Math.PI / 2);
  }

  static StateVector apply(QuarterTurn turn, StateVector state) {
    return state.rotated(axis(turn), turn.quarters() * Math.PI / 2);
  }

  static String axis(QuarterTurn turn) {
    return letters(qubit -> qubit == turn.a() ? turn.onA() : qubit == turn.b() ? turn.onB() : 0);
  }
}
