package dev.quell.circuit;

import static java.lang.Math.PI;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A gate as Pauli rotations exp(-i angle P / 2), first to last, and a global phase.
 *
 * <p>Each angle is linear in the gate's parameters, so this holds for symbolic ones too. The phase
 * is found by comparing the rotations' product with the gate's matrix.
 */
public record GateRotations(List<Turn> turns, Linear phase) {
  // A Pauli on one qubit has a bit for X and a bit for Z.
  public static final int X = 1;
  public static final int Z = 2;
  public static final int Y = 3;

  /** A constant, and a factor for each parameter of the gate. */
  public record Linear(double constant, double... factors) {
    Linear times(double factor) {
      return new Linear(constant * factor, DoubleStream.of(factors).map(f -> f * factor).toArray());
    }

    public double at(double[] parameters) {
      double value = constant;
      for (int i = 0; i < factors.length; i++) {
        value += factors[i] * parameters[i];
      }
      return value;
    }
  }

  /** A rotation about a Pauli on the gate's first qubit times one on its second; 0 is neither. */
  public record Turn(int first, int second, Linear angle) {}

  private static final Map<String, GateRotations> BY_NAME = table();

  /** Null for a matrix on two qubits, or one that is only nearly unitary. */
  public static @Nullable GateRotations of(Operation.Gate gate) {
    if (gate instanceof Operation.Named named) {
      return BY_NAME.get(named.gate().name());
    }
    Matrix matrix = ((Operation.Unitary) gate).value();
    if (matrix.size() > 2 || matrix.unitarityError() > 1e-12) {
      return null;
    }
    double[] euler = matrix.eulerAngles();
    List<Turn> turns = euler(new Linear(euler[0]), new Linear(euler[1]), new Linear(euler[2]));
    return new GateRotations(turns, new Linear(phaseOver(matrix, turns, new double[0])));
  }

  private static Map<String, GateRotations> table() {
    Map<String, GateRotations> table = new HashMap<>();
    for (StandardGate gate : StandardGate.BY_NAME.values()) {
      List<Turn> turns = turnsOf(gate.name());
      double[] at = new double[gate.parameters()];
      double constant = phaseOver(gate.matrix().apply(at), turns, at);
      double[] factors = new double[at.length];
      for (int i = 0; i < at.length; i++) {
        at[i] = 1;
        factors[i] =
            Math.rint(
                    4
                        * Math.IEEEremainder(
                            phaseOver(gate.matrix().apply(at), turns, at) - constant, 2 * PI))
                / 4;
        at[i] = 0;
      }
      table.put(gate.name(), new GateRotations(turns, new Linear(constant, factors)));
    }
    return table;
  }

  private static List<Turn> turnsOf(String name) {
    Linear half = new Linear(PI);
    Linear quarter = new Linear(PI / 2);
    Linear a = new Linear(0, 1);
    Linear b = new Linear(0, 0, 1);
    Linear c = new Linear(0, 0, 0, 1);
    return switch (name) {
      case "id" -> List.of();
      case "x", "y", "z" -> about(name, half);
      case "h" -> join(about("z", half), about("y", quarter));
      case "s" -> about("z", quarter);
      case "sdg" -> about("z", quarter.times(-1));
      case "t" -> about("z", quarter.times(0.5));
      case "tdg" -> about("z", quarter.times(-0.5));
      case "sx" -> about("x", quarter);
      case "sxdg" -> about("x", quarter.times(-1));
      case "rx", "ry", "rz", "rxx", "ryy", "rzz", "rzx" -> about(name.substring(1), a);
      case "p", "u1" -> about("z", a);
      case "r" -> join(about("z", b.times(-1)), about("x", a), about("z", b));
      case "u", "u3" -> euler(a, b, c);
      case "u2" -> euler(quarter, a, b);
      case "cx", "cy", "cz" -> controlledPower(name.substring(1), half);
      case "ch" ->
          join(about("iy", quarter.times(-0.5)), turnsOf("cz"), about("iy", quarter.times(0.5)));
      case "cs" -> controlledPower("z", quarter);
      case "csdg" -> controlledPower("z", quarter.times(-1));
      case "csx" -> controlledPower("x", quarter);
      case "cp", "cu1" -> controlledPower("z", a);
      case "crx", "cry", "crz" -> controlled(name.substring(2), a);
      case "cu3" -> join(controlledPower("z", c), controlled("y", a), controlledPower("z", b));
      case "cu" -> join(turnsOf("cu3"), about("z", new Linear(0, 0, 0, 0, 1)));
      case "ecr" -> join(about("zx", quarter), about("x", half));
      case "dcx" ->
          join(
              turnsOf("cx"),
              about("iz", quarter),
              about("x", quarter),
              about("xz", quarter.times(-1)));
      case "swap" -> join(about("xx", quarter), about("yy", quarter), about("zz", quarter));
      case "iswap" -> join(about("xx", quarter.times(-1)), about("yy", quarter.times(-1)));
      case "xx_plus_yy" -> exchange(a, b, 1);
      case "xx_minus_yy" -> exchange(a, b.times(-1), -1);
      default -> throw new IllegalStateException("no rotations for " + name);
    };
  }

  private static List<Turn> about(String paulis, Linear angle) {
    int second = paulis.length() > 1 ? "ixzy".indexOf(paulis.charAt(1)) : 0;
    return List.of(new Turn("ixzy".indexOf(paulis.charAt(0)), second, angle));
  }

  private static List<Turn> euler(Linear theta, Linear phi, Linear lambda) {
    return join(about("z", lambda), about("y", theta), about("z", phi));
  }

  private static List<Turn> controlled(String axis, Linear angle) {
    return join(about("i" + axis, angle.times(0.5)), about("z" + axis, angle.times(-0.5)));
  }

  /** The controlled rotation, with the phase that leaves the axis's +1 state alone. */
  private static List<Turn> controlledPower(String axis, Linear angle) {
    return join(about("z", angle.times(0.5)), controlled(axis, angle));
  }

  private static List<Turn> exchange(Linear theta, Linear beta, int sign) {
    return join(
        about("z", beta),
        about("xx", theta.times(0.5)),
        about("yy", theta.times(0.5 * sign)),
        about("z", beta.times(-1)));
  }

  @SafeVarargs
  private static List<Turn> join(List<Turn>... parts) {
    List<Turn> turns = new ArrayList<>();
    for (List<Turn> part : parts) {
      turns.addAll(part);
    }
    return turns;
  }

  /** The product of some turns, on as many qubits as a matrix of this size has. */
  static Matrix product(List<Turn> turns, double[] parameters, int size) {
    Matrix[] paulis = {Matrix.IDENTITY, StandardGate.X, StandardGate.Z, StandardGate.Y};
    Matrix product = size == 2 ? Matrix.IDENTITY : Matrix.pair(Matrix.IDENTITY, Matrix.IDENTITY);
    for (Turn turn : turns) {
      Matrix axis =
          size == 2 ? paulis[turn.first] : Matrix.pair(paulis[turn.first], paulis[turn.second]);
      product = StandardGate.rotation(axis, turn.angle.at(parameters)).times(product);
    }
    return product;
  }

  private static double phaseOver(Matrix gate, List<Turn> turns, double[] parameters) {
    Matrix ratio = gate.times(product(turns, parameters, gate.size()).adjoint());
    return StrictMath.atan2(ratio.im(0, 0), ratio.re(0, 0));
  }
}
