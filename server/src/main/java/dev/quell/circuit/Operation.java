package dev.quell.circuit;

import dev.quell.device.Instruction;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One instruction of a circuit. The arrays are never written to. */
public record Operation(Action action, int[] qubits, int[] clbits) {
  private static final int[] NO_CLBITS = {};

  /** What an operation does, apart from where. */
  public sealed interface Action {}

  /** An action whose matrix is known. */
  public sealed interface Gate extends Action {
    /** The matrix, with an unrelated value drawn from {@code symbols} for each unbound angle. */
    Matrix matrix(SplittableRandom symbols);

    boolean isSymbolic();

    /** For a gate on one qubit. Rotations about Z are done in software. */
    default boolean needsPulse() {
      Matrix matrix = matrix(new SplittableRandom(0));
      return Math.abs(matrix.re(0, 1)) + Math.abs(matrix.im(0, 1)) > 1e-9;
    }
  }

  /** A standard gate. NaN stands for an angle that is not bound yet. */
  public record Named(StandardGate gate, double... angles) implements Gate {
    @Override
    public Matrix matrix(SplittableRandom symbols) {
      double[] bound = angles.clone();
      for (int i = 0; i < bound.length; i++) {
        if (Double.isNaN(bound[i])) {
          bound[i] = 0.3 + symbols.nextDouble(); // Clear of the special angles 0 and pi / 2.
        }
      }
      return gate.matrix().apply(bound);
    }

    @Override
    public boolean isSymbolic() {
      for (double angle : angles) {
        if (Double.isNaN(angle)) {
          return true;
        }
      }
      return false;
    }
  }

  /** A gate given by its matrix. */
  public record Unitary(Matrix value) implements Gate {
    @Override
    public Matrix matrix(SplittableRandom symbols) {
      return value;
    }

    @Override
    public boolean isSymbolic() {
      return false;
    }
  }

  /** A phase where all its qubits are 1; NaN if that is not bound yet. No search sees one. */
  public record AllOnesPhase(double angle) implements Action {}

  /** Idle time. */
  public record Delay(double seconds) implements Action {}

  /** A body, with its number in the request. It has its own numbering of classical bits. */
  public record Body(int id, Circuit circuit) {}

  /**
   * Bodies that run any number of times.
   *
   * @param runs how often each does, or is assumed to
   * @param assumed whether it is a loop whose number of turns is not known
   * @param mayExit whether an exit in a body leaves a loop around this
   * @param selfContained whether the swaps that its bodies need must run inside them
   */
  public record ControlFlow(
      List<Body> bodies,
      boolean loop,
      double runs,
      boolean assumed,
      boolean mayExit,
      boolean selfContained)
      implements Action {
    /** With a known number of runs. */
    public ControlFlow(
        List<Body> bodies, boolean loop, double runs, boolean mayExit, boolean selfContained) {
      this(bodies, loop, runs, false, mayExit, selfContained);
    }

    public ControlFlow with(List<Body> others) {
      return new ControlFlow(others, loop, runs, assumed, mayExit, selfContained);
    }
  }

  /** Stands in for a body's gates on one pair. It is never in a final plan. */
  public record BodyPair(int gates) implements Action {}

  /**
   * Stands in for what a body runs on one qubit. It is never in a final plan.
   *
   * @param instruction null for pulses
   */
  public record BodyUse(@Nullable String instruction, int times) implements Action {}

  /**
   * An action that is known only by its name.
   *
   * @param isNative whether the device has it as one instruction
   * @param definitionLength how many of the next operations may run in its place; -1 if none may.
   *     No search sees such a choice.
   * @param gate what it does, if that is known. Only the forecast of a signal reads it.
   */
  public record Opaque(String name, boolean isNative, int definitionLength, @Nullable Gate gate)
      implements Action {
    public Opaque(String name, boolean isNative) {
      this(name, isNative, -1, null);
    }
  }

  /** The other actions that nothing commutes with. */
  public enum Fence implements Action {
    MEASURE,
    RESET,
    BARRIER,
    /** A barrier that stands in for a body with swaps. It is never in a final plan. */
    BODY,
    EXIT
  }

  public static Operation on(Action action, int... qubits) {
    return new Operation(action, qubits, NO_CLBITS);
  }

  public boolean needsCoupler() {
    return qubits.length == 2 && !isBarrier() && !isControlFlow();
  }

  /** Whether swaps may have to run for its sake. */
  public boolean mayNeedSwaps() {
    return needsCoupler()
        || action == Fence.BODY
        || (action instanceof Opaque && qubits.length > 2);
  }

  /** Whether it is a gate that has {@link GateRotations}. */
  public boolean hasRotations() {
    return action instanceof Gate gate && GateRotations.of(gate) != null;
  }

  public boolean isAllOnesPhase() {
    return action instanceof AllOnesPhase;
  }

  public boolean isBarrier() {
    return action == Fence.BARRIER || action == Fence.BODY;
  }

  public boolean isMeasurement() {
    return action == Fence.MEASURE
        || (action instanceof Opaque && qubits.length > 0 && clbits.length > 0);
  }

  /** Whether it measures, or has a body that does. */
  public boolean writesClbits() {
    return isMeasurement()
        || (action instanceof ControlFlow flow
            && flow.bodies().stream()
                .anyMatch(body -> body.circuit().anywhere(Operation::isMeasurement)));
  }

  /** The name under which a device may calibrate it; null for gates and directives. */
  public @Nullable String instruction() {
    if (action instanceof Opaque opaque) {
      return opaque.isNative ? opaque.name : null;
    }
    if (action instanceof BodyUse use) {
      return use.instruction;
    }
    if (action instanceof Delay) {
      return Instruction.DELAY;
    }
    return action == Fence.MEASURE
        ? Instruction.MEASURE
        : action == Fence.RESET ? Instruction.RESET : null;
  }

  public boolean hasDefinition() {
    return action instanceof Opaque opaque && opaque.definitionLength >= 0;
  }

  /** How many of its instruction it stands for. */
  public int times() {
    return action instanceof BodyUse use ? use.times : 1;
  }

  public boolean isControlFlow() {
    return action == Fence.EXIT || action instanceof ControlFlow;
  }

  /** Whether what follows it in its body might not run. */
  public boolean mayExit() {
    return action == Fence.EXIT || (action instanceof ControlFlow flow && flow.mayExit);
  }
}
