package dev.quell.verify;

import static dev.quell.StateVector.TOLERANCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.StateVector;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class GateTableTest {
  @Property(tries = 10, seed = "1")
  void everyStandardGateIsItsRotationsUpToAPhase(@ForAll long seed) {
    Random random = new Random(seed);
    for (StandardGate gate : StandardGate.BY_NAME.values()) {
      double[] angles = random.doubles(gate.parameters(), -9, 9).toArray();
      assertIsItsRotations(new Operation.Named(gate, angles), gate.qubits(), gate.name());
      if (gate.qubits() == 1) {
        Matrix matrix = gate.matrix().apply(angles).scaled(0.6, 0.8);
        assertIsItsRotations(new Operation.Unitary(matrix), 1, "the matrix of " + gate.name());
      }
    }
  }

  private static void assertIsItsRotations(Operation.Gate gate, int width, String name) {
    StateVector start = StateVector.random(3);
    StateVector turned = start;
    for (GateTable.Rotation rotation : Objects.requireNonNull(GateTable.rotations(gate), name)) {
      assertThat(rotation.paulis()).as(name).hasSize(width);
      turned = turned.rotated(rotation.paulis(), rotation.angle());
    }
    StateVector expected =
        start.after(gate.matrix(new SplittableRandom(0)), IntStream.range(0, width).toArray());
    assertThat(turned.distanceUpToPhase(expected)).as(name).isLessThan(TOLERANCE);
  }

  @Test
  void hasNoAccountOfAMatrixThatIsNotUnitaryOrIsOnTwoQubits() {
    Matrix u = Matrix.u(1, 2, 3);
    assertThat(GateTable.rotations(new Operation.Unitary(u.scaled(1 + 1e-8, 0)))).isNull();
    assertThat(GateTable.rotations(new Operation.Unitary(Matrix.pair(u, u)))).isNull();
  }
}
