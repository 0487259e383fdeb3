package dev.quell.circuit;

import static dev.quell.circuit.Matrix.IDENTITY;
import static dev.quell.circuit.Matrix.pair;
import static dev.quell.circuit.Matrix.u;
import static java.lang.Math.PI;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * A gate that a client can send by name, as Qiskit defines it.
 *
 * @param cxCount the cx gates in its usual decomposition
 */
public record StandardGate(
    String name, int qubits, int parameters, int cxCount, Function<double[], Matrix> matrix) {

  static final Matrix X = Matrix.of(0, 0, 1, 0, 1, 0, 0, 0);
  static final Matrix Y = Matrix.of(0, 0, 0, -1, 0, 1, 0, 0);
  static final Matrix Z = Matrix.of(1, 0, 0, 0, 0, 0, -1, 0);
  static final Matrix SWAP =
      pair(IDENTITY, IDENTITY).plus(pair(X, X)).plus(pair(Y, Y)).plus(pair(Z, Z)).scaled(0.5, 0);

  /** Every standard gate, by name. */
  public static final Map<String, StandardGate> BY_NAME = table();

  private static Map<String, StandardGate> table() {
    Map<String, StandardGate> gates = new LinkedHashMap<>();
    Matrix h = X.plus(Z).scaled(Math.sqrt(0.5), 0);
    Matrix s = Matrix.of(1, 0, 0, 0, 0, 0, 0, 1);
    Matrix sx = Matrix.of(0.5, 0.5, 0.5, -0.5, 0.5, -0.5, 0.5, 0.5);
    Matrix cx = controlled(X);
    fixed(gates, "id", 0, IDENTITY);
    fixed(gates, "x", 0, X);
    fixed(gates, "y", 0, Y);
    fixed(gates, "z", 0, Z);
    fixed(gates, "h", 0, h);
    fixed(gates, "s", 0, s);
    fixed(gates, "sdg", 0, s.adjoint());
    fixed(gates, "t", 0, u(0, 0, PI / 4));
    fixed(gates, "tdg", 0, u(0, 0, -PI / 4));
    fixed(gates, "sx", 0, sx);
    fixed(gates, "sxdg", 0, sx.adjoint());
    oneQubit(gates, "rx", 1, a -> rotation(X, a[0]));
    oneQubit(gates, "ry", 1, a -> rotation(Y, a[0]));
    oneQubit(gates, "rz", 1, a -> rotation(Z, a[0]));
    oneQubit(gates, "p", 1, a -> u(0, 0, a[0]));
    oneQubit(gates, "r", 2, a -> u(a[0], a[1] - PI / 2, PI / 2 - a[1]));
    oneQubit(gates, "u", 3, a -> u(a[0], a[1], a[2]));
    oneQubit(gates, "u1", 1, a -> u(0, 0, a[0]));
    oneQubit(gates, "u2", 2, a -> u(PI / 2, a[0], a[1]));
    oneQubit(gates, "u3", 3, a -> u(a[0], a[1], a[2]));
    fixed(gates, "cx", 1, cx);
    fixed(gates, "cy", 1, controlled(Y));
    fixed(gates, "cz", 1, controlled(Z));
    fixed(gates, "ch", 1, controlled(h));
    fixed(gates, "ecr", 1, pair(X, IDENTITY).times(rotation(pair(Z, X), PI / 2)));
    fixed(gates, "cs", 2, controlled(s));
    fixed(gates, "csdg", 2, controlled(s.adjoint()));
    fixed(gates, "csx", 2, controlled(sx));
    fixed(gates, "dcx", 2, cx.flipped().times(cx));
    fixed(gates, "iswap", 2, exchange(-PI, 0, 1));
    fixed(gates, "swap", 3, SWAP);
    twoQubit(gates, "crx", 1, a -> controlled(rotation(X, a[0])));
    twoQubit(gates, "cry", 1, a -> controlled(rotation(Y, a[0])));
    twoQubit(gates, "crz", 1, a -> controlled(rotation(Z, a[0])));
    twoQubit(gates, "cp", 1, a -> controlled(u(0, 0, a[0])));
    twoQubit(gates, "cu1", 1, a -> controlled(u(0, 0, a[0])));
    twoQubit(gates, "cu3", 3, a -> controlled(u(a[0], a[1], a[2])));
    twoQubit(
        gates,
        "cu",
        4,
        a -> controlled(u(a[0], a[1], a[2]).scaled(StrictMath.cos(a[3]), StrictMath.sin(a[3]))));
    twoQubit(gates, "rxx", 1, a -> rotation(pair(X, X), a[0]));
    twoQubit(gates, "ryy", 1, a -> rotation(pair(Y, Y), a[0]));
    twoQubit(gates, "rzz", 1, a -> rotation(pair(Z, Z), a[0]));
    twoQubit(gates, "rzx", 1, a -> rotation(pair(Z, X), a[0]));
    twoQubit(gates, "xx_plus_yy", 2, a -> exchange(a[0], a[1], 1));
    twoQubit(gates, "xx_minus_yy", 2, a -> exchange(a[0], -a[1], -1));
    return Collections.unmodifiableMap(gates);
  }

  private static void fixed(
      Map<String, StandardGate> gates, String name, int cxCount, Matrix matrix) {
    gates.put(name, new StandardGate(name, matrix.size() / 2, 0, cxCount, angles -> matrix));
  }

  private static void oneQubit(
      Map<String, StandardGate> gates, String name, int angles, Function<double[], Matrix> matrix) {
    gates.put(name, new StandardGate(name, 1, angles, 0, matrix));
  }

  private static void twoQubit(
      Map<String, StandardGate> gates, String name, int angles, Function<double[], Matrix> matrix) {
    gates.put(name, new StandardGate(name, 2, angles, 2, matrix));
  }

  /** exp(-i angle P / 2), for a P whose square is the identity. */
  static Matrix rotation(Matrix pauli, double angle) {
    Matrix identity = pauli.size() == 2 ? IDENTITY : pair(IDENTITY, IDENTITY);
    return identity
        .scaled(StrictMath.cos(angle / 2), 0)
        .plus(pauli.scaled(0, -StrictMath.sin(angle / 2)));
  }

  private static Matrix controlled(Matrix target) {
    Matrix zero = Matrix.of(1, 0, 0, 0, 0, 0, 0, 0);
    Matrix one = Matrix.of(0, 0, 0, 0, 0, 0, 1, 0);
    return pair(zero, IDENTITY).plus(pair(one, target));
  }

  /** A rotation about XX + sign YY, in a frame turned by beta about the first qubit's Z. */
  private static Matrix exchange(double theta, double beta, int sign) {
    Matrix frame = pair(rotation(Z, beta), IDENTITY);
    Matrix core = rotation(pair(X, X), theta / 2).times(rotation(pair(Y, Y), sign * theta / 2));
    return frame.adjoint().times(core).times(frame);
  }
}
