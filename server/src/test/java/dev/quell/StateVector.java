package dev.quell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The amplitudes of a few qubits, changed only by matrices. Two operators that agree on a random
 * state are equal, so tests compare them that way, with their global phases. Immutable.
 */
public final class StateVector {
  public static final double TOLERANCE = 1e-9;

  /** I, X, Y and Z. */
  private static final Matrix[] PAULIS = {
    Matrix.IDENTITY,
    Matrix.of(0, 0, 1, 0, 1, 0, 0, 0),
    Matrix.of(0, 0, 0, -1, 0, 1, 0, 0),
    Matrix.of(1, 0, 0, 0, 0, 0, -1, 0)
  };

  /** Real and imaginary parts in turn. Qubit 0 is the least significant bit of an index. */
  private final double[] parts;

  private StateVector(double[] parts) {
    this.parts = parts;
  }

  public static StateVector zero(int width) {
    double[] parts = new double[2 << width];
    parts[0] = 1;
    return new StateVector(parts);
  }

  /** Not normalised. */
  public static StateVector random(int width) {
    return new StateVector(new Random(width).doubles(2 << width, -1, 1).toArray());
  }

  /** Fails unless a plan has its circuit's effect. The circuit must be as wide as the device. */
  public static void assertSameOperator(Circuit circuit, Plan plan) {
    StateVector start = random(circuit.qubitCount());
    StateVector planned = start.after(circuit, plan);
    assertThat(planned.distance(start.after(circuit).moved(plan.finalLayout())))
        .isLessThan(TOLERANCE);
  }

  /** With an unrelated value for each symbol. */
  public static double value(Angle angle) {
    return angle.constant()
        + angle.terms().stream()
            .mapToDouble(term -> term.factor() * symbol(term.operation(), term.parameter()))
            .sum();
  }

  private static double symbol(int operation, int parameter) {
    return new SplittableRandom(operation * 31L + parameter).nextDouble(-4, 4);
  }

  public StateVector after(Matrix gate, int... qubits) {
    double[] out = new double[parts.length];
    for (int to = 0; 2 * to < parts.length; to++) {
      int row = 0;
      for (int i = 0; i < qubits.length; i++) {
        row |= (to >> qubits[i] & 1) << i;
      }
      for (int column = 0; column < gate.size(); column++) {
        int from = to;
        for (int i = 0; i < qubits.length; i++) {
          from ^= ((row ^ column) >> i & 1) << qubits[i];
        }
        double re = gate.re(row, column);
        double im = gate.im(row, column);
        out[2 * to] += re * parts[2 * from] - im * parts[2 * from + 1];
        out[2 * to + 1] += re * parts[2 * from + 1] + im * parts[2 * from];
      }
    }
    return new StateVector(out);
  }

  /** One of the letters I, X, Y and Z for each qubit, from qubit 0 on. */
  public StateVector after(String paulis) {
    StateVector state = this;
    for (int qubit = 0; qubit < paulis.length(); qubit++) {
      state = state.after(PAULIS["IXYZ".indexOf(paulis.charAt(qubit))], qubit);
    }
    return state;
  }

  /** The circuit must hold only gates. */
  public StateVector after(Circuit circuit) {
    StateVector state = this;
    for (int index = 0; index < circuit.operations().size(); index++) {
      state = state.after(matrix(circuit, index), circuit.operation(index).qubits());
    }
    return state;
  }

  /** Puts the qubits on the plan's initial layout, and carries it out. */
  public StateVector after(Circuit circuit, Plan plan) {
    StateVector state = moved(plan.initialLayout());
    for (Plan.Step step : plan.steps()) {
      state = state.after(circuit, step);
    }
    return state;
  }

  private StateVector after(Circuit circuit, Plan.Step step) {
    int[] sites = step.sites();
    if (step instanceof Plan.Apply apply) {
      return after(matrix(circuit, apply.operation()), sites);
    }
    if (step instanceof Plan.BasisChange u) {
      return after(Matrix.u(u.theta(), u.phi(), u.lambda()), sites);
    }
    if (step instanceof Plan.Rewrite rewrite) {
      StateVector state = phased(value(rewrite.phase()));
      for (Plan.Gate gate : rewrite.gates()) {
        Angle angle = gate.angle();
        double[] angles = angle == null ? new double[0] : new double[] {value(angle)};
        state = state.after(gate.gate().matrix().apply(angles), gate.sites());
      }
      return state;
    }
    int[] exchange = IntStream.range(0, Integer.numberOfTrailingZeros(parts.length) - 1).toArray();
    exchange[sites[0]] = sites[1];
    exchange[sites[1]] = sites[0];
    return step instanceof Plan.FusedSwap fused
        ? after(matrix(circuit, fused.operation()), sites).moved(exchange)
        : moved(exchange);
  }

  private static Matrix matrix(Circuit circuit, int index) {
    Operation.Action action = circuit.operation(index).action();
    if (action instanceof Operation.Named named) {
      double[] angles = named.angles().clone();
      Arrays.setAll(angles, i -> Double.isNaN(angles[i]) ? symbol(index, i) : angles[i]);
      return named.gate().matrix().apply(angles);
    }
    return ((Operation.Unitary) action).value();
  }

  private StateVector moved(int[] siteOf) {
    double[] out = new double[parts.length];
    for (int from = 0; 2 * from < parts.length; from++) {
      int to = 0;
      for (int qubit = 0; qubit < siteOf.length; qubit++) {
        to |= (from >> qubit & 1) << siteOf[qubit];
      }
      System.arraycopy(parts, 2 * from, out, 2 * to, 2);
    }
    return new StateVector(out);
  }

  /** After exp(-i angle P / 2). */
  public StateVector rotated(String paulis, double angle) {
    double[] flipped = after(paulis).phased(-Math.PI / 2).parts;
    double[] out = new double[parts.length];
    Arrays.setAll(out, i -> Math.cos(angle / 2) * parts[i] + Math.sin(angle / 2) * flipped[i]);
    return new StateVector(out);
  }

  public StateVector phased(double angle) {
    return after(Matrix.IDENTITY.scaled(Math.cos(angle), Math.sin(angle)), 0);
  }

  /** The largest difference between two real or imaginary parts. */
  public double distance(StateVector other) {
    return IntStream.range(0, parts.length)
        .mapToDouble(i -> Math.abs(parts[i] - other.parts[i]))
        .reduce(0, Math::max);
  }

  public double distanceUpToPhase(StateVector other) {
    double re = 0;
    double im = 0;
    for (int i = 0; i < parts.length; i += 2) {
      re += parts[i] * other.parts[i] + parts[i + 1] * other.parts[i + 1];
      im += parts[i] * other.parts[i + 1] - parts[i + 1] * other.parts[i];
    }
    return phased(Math.atan2(im, re)).distance(other);
  }
}
