package dev.quell.pauli;

import static dev.quell.StateVector.TOLERANCE;
import static dev.quell.pauli.FewOfMany.QUBITS;
import static dev.quell.pauli.FewOfMany.START;
import static dev.quell.pauli.FewOfMany.WIDTH;
import static dev.quell.pauli.FewOfMany.apply;
import static dev.quell.pauli.FewOfMany.randomTurn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.quell.StateVector;
import dev.quell.circuit.GateRotations;
import dev.quell.pauli.Tableau.QuarterTurn;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A tableau and a phase tracker, against the matrices of their quarter turns. */
class CliffordTest {
  @Property(tries = 50, seed = "1")
  void aTableauPullsPaulisBackThroughItsTurns(@ForAll long seed) {
    Random random = new Random(seed);
    List<QuarterTurn> turns =
        Stream.generate(() -> randomTurn(QUBITS.length, random)).limit(20).toList();
    Tableau tableau = new Tableau(WIDTH);
    turns.forEach(tableau::append);
    for (int i = 0; i < 5; i++) {
      QuarterTurn p = randomTurn(QUBITS.length, random);
      StateVector first = apply(tableau.before(p.a(), p.onA(), p.b(), p.onB()), START);
      assertThat(after(turns, first).distance(after(turns, START).after(FewOfMany.axis(p))))
          .isLessThan(TOLERANCE);
    }
  }

  private static StateVector after(List<QuarterTurn> turns, StateVector start) {
    StateVector state = start;
    for (QuarterTurn turn : turns) {
      state = apply(turn, state);
    }
    return state;
  }

  /** Three qubits have 1,080 stabilizer states, so a random walk comes back now and then. */
  @Test
  void theTrackerHasThePhaseWheneverTheStateIsZeroAgain() {
    StateVector zero = StateVector.zero(QUBITS.length);
    Set<Double> phases = new HashSet<>();
    Random random = new Random(0);
    for (int walk = 0; walk < 20; walk++) {
      PhaseTracker tracker = new PhaseTracker(WIDTH);
      StateVector state = zero;
      for (int step = 0; step < 500; step++) {
        QuarterTurn turn = randomTurn(2 + walk % 2, random);
        tracker.apply(turn);
        state = apply(turn, state);
        if (state.distanceUpToPhase(zero) < TOLERANCE) {
          assertThat(state.distance(zero.phased(tracker.phase()))).isLessThan(TOLERANCE);
          phases.add(tracker.phase());
        }
      }
    }
    assertThat(phases).hasSize(8);
  }

  @Test
  void theTrackerHasNoPhaseForAnotherBasisState() {
    PhaseTracker tracker = new PhaseTracker(WIDTH);
    tracker.apply(new QuarterTurn(129, GateRotations.X, 129, 0, 2));
    assertThatIllegalStateException().isThrownBy(tracker::phase);
  }
}
