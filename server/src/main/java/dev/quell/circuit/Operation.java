package dev.quell.circuit;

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

  /** The other actions that nothing commutes with. */
  public enum Fence implements Action {
    MEASURE,
    RESET,
    BARRIER,
    OPAQUE
  }

  public static Operation on(Action action, int... qubits) {
    return new Operation(action, qubits, NO_CLBITS);
  }

  public boolean needsCoupler() {
    return qubits.length == 2 && action != Fence.BARRIER;
  }
}
