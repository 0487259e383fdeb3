package dev.quell.circuit;

import java.util.List;
import java.util.SplittableRandom;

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

    /** Its cost in native gates if it has two qubits and is translated by itself. */
    int cxCount();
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

    @Override
    public int cxCount() {
      return gate.cxCount();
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

    @Override
    public int cxCount() {
      return CxCount.of(value);
    }
  }

  /** Idle time. */
  public record Delay(double seconds) implements Action {}

  /** A body, with its number in the request. It has its own numbering of classical bits. */
  public record Body(int id, Circuit circuit) {}

  /**
   * Bodies that run any number of times.
   *
   * @param runs how often one is expected to
   * @param mayExit whether an exit in a body leaves a loop around this
   */
  public record ControlFlow(List<Body> bodies, boolean loop, int runs, boolean mayExit)
      implements Action {}

  /** Holds a coupler for some native gates on behalf of a body. It is never in a final plan. */
  public record Meeting(int gates) implements Action {}

  /** The other actions that nothing commutes with. */
  public enum Fence implements Action {
    MEASURE,
    RESET,
    BARRIER,
    OPAQUE,
    EXIT
  }

  public static Operation on(Action action, int... qubits) {
    return new Operation(action, qubits, NO_CLBITS);
  }

  public boolean needsCoupler() {
    return qubits.length == 2 && action != Fence.BARRIER && !isControlFlow();
  }

  public boolean isControlFlow() {
    return action == Fence.EXIT || action instanceof ControlFlow;
  }

  /** Whether what follows it in its body might not run. */
  public boolean mayExit() {
    return action == Fence.EXIT || (action instanceof ControlFlow flow && flow.mayExit);
  }
}
