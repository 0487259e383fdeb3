package dev.quell.search.pauli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.plan.Source;
import dev.quell.search.Setting;
import dev.quell.search.Standing;
import dev.quell.search.Turn;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class NetworkSearchTest {
  /** A chain of cx gates with a rotation at its end, and then perhaps the same chain backwards. */
  private static Circuit ladder(int width, boolean undone) {
    List<Operation> gates = new ArrayList<>();
    for (int qubit = 1; qubit < width; qubit++) {
      gates.add(Samples.gate("cx", qubit - 1, qubit));
    }
    gates.add(Samples.rotation("rz", 0.3, width - 1));
    for (int qubit = width - 1; undone && qubit > 0; qubit--) {
      gates.add(Samples.gate("cx", qubit - 1, qubit));
    }
    return new Circuit(width, 0, gates);
  }

  private static boolean suits(Circuit circuit, Effort effort) {
    Source source = new Source(circuit, Translation.toCx(true), () -> {});
    Program program = Objects.requireNonNull(Program.of(source, StopCondition.unlimited()));
    Setting setting = new Setting(Samples.problem(Samples.line(40), circuit), TrialRunner.ALONE, 0);
    Standing fits = new Standing(List.of(), List.of(), true, false);
    return new NetworkSearch(setting, program)
        .suits(new Turn(effort, 1, 1, List.of(), fits, List.of()));
  }

  @Test
  void aWideCliffordIsLeftToTheThoroughEffort() {
    assertThat(suits(ladder(40, false), Effort.DEFAULT)).isFalse();
    assertThat(suits(ladder(40, false), Effort.THOROUGH)).isTrue();
  }

  @Test
  void aNarrowCliffordAndAWideRotationAreTried() {
    assertThat(suits(ladder(12, false), Effort.FAST)).isTrue();
    assertThat(suits(ladder(40, true), Effort.FAST)).isTrue();
  }
}
