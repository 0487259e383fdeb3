package dev.quell.cost;

import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** What an instruction does to the phases that its sites have gathered, and go on to gather. */
public enum Effect {
  /** Nothing runs. */
  WAITS,
  /** A diagonal gate, which commutes with them. */
  KEEPS,
  /** An X or a Y, after which they grow the other way. */
  FLIPS,
  /** Any other gate, which makes errors of them. */
  TURNS,
  /** The same, for a gate with an echo inside, during which none grows. */
  ECHOES,
  MEASURES,
  RESETS,
  /** The edge of a loop, and those of its turns that a schedule does not hold. */
  REPEATS;

  private static final Set<String> DIAGONAL =
      Set.of(
          "id", "z", "s", "sdg", "t", "tdg", "rz", "p", "u1", "cz", "cs", "csdg", "cp", "cu1",
          "crz", "rzz");

  /** Of a device's own instruction. */
  public static Effect ofInstruction(@Nullable String name) {
    if (name == null) {
      return TURNS;
    }
    return switch (name) {
      case "x", "y" -> FLIPS;
      case "ecr" -> ECHOES;
      default -> DIAGONAL.contains(name) ? KEEPS : name.startsWith("reset") ? RESETS : TURNS;
    };
  }

  /** Of a gate on one site. */
  public static Effect of(Operation.Gate gate) {
    Matrix matrix = gate.matrix(new SplittableRandom(0));
    double stays = Math.hypot(matrix.re(0, 0), matrix.im(0, 0));
    return !gate.needsPulse() ? KEEPS : stays < 1e-9 ? FLIPS : TURNS;
  }

  static Effect ofFence(Operation operation) {
    return operation.isMeasurement() ? MEASURES : ofInstruction(operation.instruction());
  }
}
