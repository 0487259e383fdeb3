package dev.quell.verify;

import static java.lang.Math.PI;

import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verifier's own account of each gate as Pauli rotations, up to a global phase. The tests hold
 * it against the gates' matrices.
 *
 * <p>{@link RewriteProof} cancels rotations one by one. So it accepts a right rewrite only if the
 * router has taken each gate apart into the same rotations, other than Clifford ones.
 */
final class GateTable {
  private static final double TOLERANCE = 1e-10;

  /**
   * exp(-i angle P / 2), where P has one of the letters I, X, Y and Z for each qubit of the gate.
   */
  record Rotation(String paulis, double angle) {}

  private final List<Rotation> rotations = new ArrayList<>();

  private GateTable() {}

  /** First to last, for a gate with every angle bound. Null if it has no account of the gate. */
  static @Nullable List<Rotation> rotations(Operation.Gate gate) {
    GateTable table =
        gate instanceof Operation.Named named
            ? new GateTable().standard(named.gate().name(), named.angles())
            : new GateTable().oneQubit(((Operation.Unitary) gate).value());
    return table == null ? null : table.rotations;
  }

  private @Nullable GateTable standard(String name, double[] p) {
    return switch (name) {
      case "id" -> this;
      case "x" -> turn("X", PI);
      case "y" -> turn("Y", PI);
      case "z" -> turn("Z", PI);
      case "h" -> turn("Y", PI / 2).turn("X", PI);
      case "s" -> turn("Z", PI / 2);
      case "sdg" -> turn("Z", -PI / 2);
      case "t" -> turn("Z", PI / 4);
      case "tdg" -> turn("Z", -PI / 4);
      case "sx" -> turn("X", PI / 2);
      case "sxdg" -> turn("X", -PI / 2);
      case "rx" -> turn("X", p[0]);
      case "ry" -> turn("Y", p[0]);
      case "rz", "p", "u1" -> turn("Z", p[0]);
      case "r" -> turn("Z", -p[1]).turn("X", p[0]).turn("Z", p[1]);
      case "u", "u3" -> u(p[0], p[1], p[2]);
      case "u2" -> u(PI / 2, p[0], p[1]);
      case "rxx" -> turn("XX", p[0]);
      case "ryy" -> turn("YY", p[0]);
      case "rzz" -> turn("ZZ", p[0]);
      case "rzx" -> turn("ZX", p[0]);
      case "cx" -> phaseIfBoth("X", PI);
      case "cy" -> phaseIfBoth("Y", PI);
      case "cz" -> phaseIfBoth("Z", PI);
      case "cs" -> phaseIfBoth("Z", PI / 2);
      case "csdg" -> phaseIfBoth("Z", -PI / 2);
      case "csx" -> phaseIfBoth("X", PI / 2);
      case "cp", "cu1" -> phaseIfBoth("Z", p[0]);
      case "ch" -> turn("IY", -PI / 4).phaseIfBoth("Z", PI).turn("IY", PI / 4);
      case "crx" -> turnIfFirst("X", p[0]);
      case "cry" -> turnIfFirst("Y", p[0]);
      case "crz" -> turnIfFirst("Z", p[0]);
      case "cu3" -> uIfFirst(p);
      case "cu" -> uIfFirst(p).turn("ZI", p[3]);
      case "ecr" -> turn("XI", PI).turn("ZX", -PI / 2);
      case "swap" -> turn("ZZ", PI / 2).exchange(PI, PI);
      case "iswap" -> exchange(-PI, -PI);
      case "dcx" -> phaseIfBoth("X", PI).turn("XZ", -PI / 2).turn("XI", PI / 2).turn("IZ", PI / 2);
      case "xx_plus_yy" -> turn("ZI", p[1]).exchange(p[0], p[0]).turn("ZI", -p[1]);
      case "xx_minus_yy" -> turn("ZI", -p[1]).exchange(p[0], -p[0]).turn("ZI", p[1]);
      default -> null;
    };
  }

  /** The router finds the same Euler angles, so they are not taken on trust. */
  private @Nullable GateTable oneQubit(Matrix matrix) {
    if (matrix.size() != 2) {
      return null;
    }
    double[] euler = matrix.eulerAngles();
    Matrix rest = Matrix.u(euler[0], euler[1], euler[2]).adjoint().times(matrix);
    boolean isPhase =
        rest.distance(Matrix.IDENTITY.scaled(rest.re(0, 0), rest.im(0, 0))) < TOLERANCE
            && rest.unitarityError() < TOLERANCE;
    return isPhase ? u(euler[0], euler[1], euler[2]) : null;
  }

  private GateTable turn(String paulis, double angle) {
    rotations.add(new Rotation(paulis, angle));
    return this;
  }

  private GateTable u(double theta, double phi, double lambda) {
    return turn("Z", lambda).turn("Y", theta).turn("Z", phi);
  }

  /** Turns the second qubit if the first is 1. */
  private GateTable turnIfFirst(String axis, double angle) {
    return turn("I" + axis, angle / 2).turn("Z" + axis, -angle / 2);
  }

  /** A phase where the first qubit is 1, and the second is in the axis's -1 state. */
  private GateTable phaseIfBoth(String axis, double phase) {
    return turn("ZI", phase / 2).turnIfFirst(axis, phase);
  }

  private GateTable uIfFirst(double[] p) {
    return phaseIfBoth("Z", p[2]).turnIfFirst("Y", p[0]).phaseIfBoth("Z", p[1]);
  }

  private GateTable exchange(double aboutXx, double aboutYy) {
    return turn("XX", aboutXx / 2).turn("YY", aboutYy / 2);
  }
}
