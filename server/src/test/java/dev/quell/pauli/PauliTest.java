package dev.quell.pauli;

import static dev.quell.StateVector.TOLERANCE;
import static dev.quell.pauli.FewOfMany.QUBITS;
import static dev.quell.pauli.FewOfMany.START;
import static dev.quell.pauli.FewOfMany.WIDTH;
import static dev.quell.pauli.FewOfMany.apply;
import static dev.quell.pauli.FewOfMany.letters;
import static dev.quell.pauli.FewOfMany.randomPauli;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.StateVector;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PauliTest {
  @Test
  void anAxisOnAQubitIsItsMatrix() {
    for (int qubit : QUBITS) {
      for (int axis = 0; axis < 4; axis++) {
        int own = axis;
        StateVector expected = START.after(letters(q -> q == qubit ? own : 0));
        assertThat(apply(Pauli.on(WIDTH, qubit, axis), START).distance(expected))
            .isLessThan(TOLERANCE);
      }
    }
  }

  @Property(tries = 100, seed = "1")
  void productsAndCommutationAreThoseOfTheMatrices(@ForAll long seed) {
    Random random = new Random(seed);
    Pauli p = randomPauli(random);
    Pauli q = randomPauli(random);
    int extra = random.nextInt(-3, 4);
    StateVector pq = apply(p, apply(q, START));
    assertThat(apply(p.times(q, extra), START).distance(pq.phased(extra * Math.PI / 2)))
        .isLessThan(TOLERANCE);
    assertThat(p.anticommutes(q)).isEqualTo(pq.distance(apply(q, apply(p, START))) > TOLERANCE);
  }

  @Property(tries = 100, seed = "1")
  void signsAndSupportsAreReadBack(@ForAll long seed) {
    Random random = new Random(seed);
    Pauli p = randomPauli(random);
    assertThat(apply(p.negated(), START).distance(apply(p, START).phased(Math.PI)))
        .isLessThan(TOLERANCE);
    for (Pauli q : new Pauli[] {p.negated(), p.negated().negated(), randomPauli(random)}) {
      boolean equal = apply(p, START).distance(apply(q, START)) < TOLERANCE;
      boolean upToSign = apply(p, START).distanceUpToPhase(apply(q, START)) < TOLERANCE;
      assertThat(p.signAgainst(q)).isEqualTo(equal ? 1 : upToSign ? -1 : 0);
      assertThat(p.unsigned().equals(q.unsigned())).isEqualTo(upToSign);
    }
    int[] support = IntStream.range(0, WIDTH).filter(qubit -> p.axisOn(qubit) != 0).toArray();
    assertThat(IntStream.iterate(p.nextQubit(0), q -> q >= 0, q -> p.nextQubit(q + 1)).toArray())
        .isEqualTo(support);
    assertThat(p.weight()).isEqualTo(support.length);
  }
}
