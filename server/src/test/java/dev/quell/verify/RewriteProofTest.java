package dev.quell.verify;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.rotation;
import static dev.quell.Samples.written;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class RewriteProofTest {
  private static final int WIDTH = 130;
  private static final int[] IN_PLACE = IntStream.range(0, WIDTH).toArray();
  private static final Angle HALF_SYMBOL = new Angle(0, List.of(new Angle.Term(0, 0, 0.5)));

  /** On the last sites, so that they are beyond one word of bits. */
  private static final int A = WIDTH - 2;

  private static final int B = WIDTH - 1;
  private static final Circuit SOURCE =
      Samples.circuit(WIDTH, rotation("crz", SYMBOL, A, B), rotation("rx", 0.3, B), gate("s", A));

  private static List<Plan.Gate> right() {
    return new ArrayList<>(
        List.of(
            written("rz", HALF_SYMBOL, B),
            written("h", null, B),
            written("cz", null, A, B),
            written("rx", HALF_SYMBOL.times(-1), B),
            written("cz", null, A, B),
            written("h", null, B),
            written("rx", Angle.of(0.3), B),
            written("s", null, A)));
  }

  private static ThrowingCallable verifying(List<Plan.Gate> gates, int[] exits, boolean asked) {
    Plan.Step step = new Plan.Rewrite(new int[] {0, 1, 2}, exits, gates, Angle.ZERO, IN_PLACE);
    Requirements required =
        new Requirements(SOURCE, Samples.line(WIDTH), null, Translation.toCx(true), asked);
    return () ->
        Verifier.verify(
            required, new Derivation(new Plan(IN_PLACE, exits, List.of(step))), () -> {});
  }

  private static void assertRefused(Consumer<List<Plan.Gate>> damage, String reason) {
    List<Plan.Gate> gates = right();
    damage.accept(gates);
    assertThatThrownBy(verifying(gates, IN_PLACE, true))
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void acceptsARightRewriteOnlyIfItWasAskedFor() {
    assertThatNoException().isThrownBy(verifying(right(), IN_PLACE, true));
    assertThatThrownBy(verifying(right(), IN_PLACE, false)).hasMessageContaining("did not ask");
  }

  @Test
  void refusesAWrongSignOrAngle() {
    assertRefused(gates -> gates.set(3, written("rx", HALF_SYMBOL, B)), "other rotations");
    assertRefused(gates -> gates.set(0, written("rz", HALF_SYMBOL.times(2), B)), "other rotations");
    assertRefused(gates -> gates.set(6, written("rx", Angle.of(0.3 + 1e-9), B)), "other rotations");
  }

  @Test
  void refusesAGateThatTheContractLacks() {
    assertRefused(gates -> gates.add(written("id", null, A)), "no client can write id");
  }

  @Test
  void refusesAWrongOrder() {
    assertRefused(gates -> gates.add(0, gates.remove(6)), "other rotations");
  }

  @Test
  void refusesAWrongSite() {
    assertRefused(gates -> gates.set(6, written("rx", Angle.of(0.3), A)), "other rotations");
    assertRefused(gates -> gates.set(2, written("cz", null, 0, B)), "no coupler");
    int[] exchanged = IN_PLACE.clone();
    exchanged[0] = 1;
    exchanged[1] = 0;
    assertThatThrownBy(verifying(right(), exchanged, true))
        .hasMessageContaining("another Clifford");
  }

  @Test
  void refusesAWrongFinalClifford() {
    assertRefused(gates -> gates.remove(7), "another Clifford");
    assertRefused(
        gates -> gates.add(written("z", null, 70)), "another Clifford than its source on site 70");
  }
}
