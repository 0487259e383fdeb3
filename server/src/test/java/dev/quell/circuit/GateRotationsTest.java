package dev.quell.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class GateRotationsTest {
  @Test
  void everyStandardGateIsItsRotationsAndPhase() {
    Random random = new Random(0);
    for (StandardGate gate : StandardGate.BY_NAME.values()) {
      double[] angles = random.doubles(gate.parameters(), -9, 9).toArray();
      assertEqual(new Operation.Named(gate, angles), angles, gate.name());
      if (gate.qubits() == 1) {
        assertEqual(new Operation.Unitary(gate.matrix().apply(angles)), new double[0], gate.name());
      }
    }
  }

  private static void assertEqual(Operation.Gate gate, double[] angles, String name) {
    GateRotations rotations = Objects.requireNonNull(GateRotations.of(gate));
    Matrix matrix = gate.matrix(new SplittableRandom(0));
    double phase = rotations.phase().at(angles);
    Matrix product = GateRotations.product(rotations.turns(), angles, matrix.size());
    assertThat(product.scaled(Math.cos(phase), Math.sin(phase)).distance(matrix))
        .as(name)
        .isLessThan(1e-12);
  }
}
