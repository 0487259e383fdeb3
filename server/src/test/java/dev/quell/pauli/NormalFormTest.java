package dev.quell.pauli;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.circuit;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.rotation;
import static dev.quell.StateVector.TOLERANCE;
import static dev.quell.pauli.FewOfMany.QUBITS;
import static dev.quell.pauli.FewOfMany.START;
import static dev.quell.pauli.FewOfMany.WIDTH;
import static dev.quell.pauli.FewOfMany.apply;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.pauli.NormalForm.Rotation;
import dev.quell.pauli.Tableau.QuarterTurn;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NormalFormTest {
  private static NormalForm form(Circuit circuit) {
    int[] all = IntStream.range(0, circuit.operations().size()).toArray();
    return new NormalForm(circuit, all, QUBITS, WIDTH, () -> {});
  }

  private static List<Rotation> rotations(Operation... operations) {
    return form(circuit(QUBITS.length, operations)).rotations();
  }

  /** On few qubits many rotations merge. */
  @Property(tries = 100, seed = "1")
  void itsRotationsCliffordAndPhaseAreTheCircuit(@ForAll long seed) {
    Random random = new Random(seed);
    Circuit circuit = Samples.randomGates(random.nextInt(2, QUBITS.length + 1), 30, random);
    NormalForm form = form(circuit);
    StateVector state = START.phased(StateVector.value(form.phase()));
    for (Rotation rotation : form.rotations()) {
      String letters = FewOfMany.letters(rotation.axis()::axisOn);
      int sign = apply(rotation.axis(), START).distance(START.after(letters)) < TOLERANCE ? 1 : -1;
      state = state.rotated(letters, sign * StateVector.value(rotation.angle()));
    }
    Tableau ofTurns = new Tableau(WIDTH);
    for (QuarterTurn turn : form.turns()) {
      state = apply(turn, state);
      ofTurns.append(turn);
    }
    assertThat(state.distance(START.after(circuit))).isLessThan(TOLERANCE);
    Tableau clifford = form.clifford();
    assertThat(IntStream.range(0, 2 * WIDTH))
        .allMatch(row -> clifford.row(row).signAgainst(ofTurns.row(row)) == 1);
  }

  @Test
  void equalRotationsMergeAcrossCliffordsAndThoseThatCommute() {
    List<Rotation> merged =
        rotations(
            rotation("rzz", SYMBOL, 0, 1),
            rotation("rxx", 0.3, 0, 1),
            gate("cx", 0, 1),
            gate("x", 1),
            rotation("rz", SYMBOL, 1));
    assertThat(merged).hasSize(2);
    assertThat(merged.get(0).angle().terms())
        .containsExactly(new Angle.Term(0, 0, 1), new Angle.Term(4, 0, -1));
    assertThat(rotations(gate("t", 0), rotation("rx", 0.3, 0), gate("t", 0))).hasSize(3);
  }

  @Test
  void aSumThatIsCliffordIsAbsorbedButOneThatIsNearlySoIsNot() {
    assertThat(rotations(gate("t", 0), gate("cx", 0, 1), gate("t", 0))).isEmpty();
    assertThat(rotations(gate("t", 0), rotation("rz", Math.PI / 4 + 1e-9, 0))).hasSize(1);
  }

  @Test
  void aRotationKnowsHowManyTurnsCameBeforeIt() {
    assertThat(rotations(gate("t", 0), gate("sx", 0), gate("s", 1), gate("t", 0), gate("s", 0)))
        .extracting(Rotation::turnsBefore)
        .containsExactly(0, 2);
  }
}
