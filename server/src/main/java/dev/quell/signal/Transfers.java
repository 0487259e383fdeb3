package dev.quell.signal;

import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * What gates do to Paulis: entry (P, Q) of a gate U's transfer matrix is the amplitude of Q in U† P
 * U. The squares of a row add up to 1, and are the chances of a path's next Pauli.
 *
 * <p>A Pauli's code is 1 for X, 2 for Z and 3 for Y; on a pair, the second site's is in the next
 * two bits. The identity is left out, so the matrices are 3 by 3 or 15 by 15, indexed by the code
 * less 1, row by row. Those that are returned are shared, and never written to.
 */
final class Transfers {
  static final int X = 0;
  static final int Z = 1;
  static final int Y = 2;
  static final int ON_PAIR = 15;
  static final double[] STILL = {1, 0, 0, 0, 1, 0, 0, 0, 1};

  /** A squared entry has at most the fourth harmonic of two turns, so so many points average it. */
  private static final int POINTS = 5;

  private static final int MOST_REMEMBERED = 4096;
  private static final StandardGate RZ = named("rz");
  private static final Matrix[] PAIRS = pairs();

  private record Key(String gate, List<Double> angles, boolean flipped) {}

  private final SplittableRandom noSymbols = new SplittableRandom(0);
  private final IdentityHashMap<StandardGate, double[][]> fixed = new IdentityHashMap<>();
  private final Map<Key, double[]> withAngles = new HashMap<>();

  private static StandardGate named(String name) {
    return Objects.requireNonNull(StandardGate.BY_NAME.get(name));
  }

  private static Matrix[] pairs() {
    List<Matrix> byCode =
        Stream.of("id", "x", "z", "y").map(n -> named(n).matrix().apply(new double[0])).toList();
    Matrix[] pairs = new Matrix[ON_PAIR];
    Arrays.setAll(pairs, i -> Matrix.pair(byCode.get((i + 1) & 3), byCode.get((i + 1) >> 2)));
    return pairs;
  }

  /**
   * The amplitudes of a bound gate or, for a symbolic one, the chances, averaged over its angles.
   *
   * @param flipped whether to name its two qubits in the other order
   */
  double[] of(Operation.Gate gate, boolean flipped) {
    if (!(gate instanceof Operation.Named named)) {
      return amplitudes(gate.matrix(noSymbols), flipped);
    }
    double[] angles = named.angles();
    if (angles.length == 0) {
      double[][] both = fixed.get(named.gate());
      if (both == null) {
        Matrix matrix = gate.matrix(noSymbols);
        both = new double[][] {amplitudes(matrix, false), amplitudes(matrix, true)};
        fixed.put(named.gate(), both);
      }
      return both[flipped ? 1 : 0];
    }
    if (named.gate().qubits() == 1 && !gate.isSymbolic()) {
      return named.gate().name().equals(RZ.name())
          ? aboutZ(angles[0])
          : ofOneQubit(gate.matrix(noSymbols));
    }
    if (withAngles.size() > MOST_REMEMBERED) {
      withAngles.clear();
    }
    return withAngles.computeIfAbsent(
        new Key(named.gate().name(), Arrays.stream(angles).boxed().toList(), flipped),
        key ->
            gate.isSymbolic()
                ? meanChances(named.gate(), angles, flipped)
                : amplitudes(gate.matrix(noSymbols), flipped));
  }

  private static double[] meanChances(StandardGate gate, double[] angles, boolean flipped) {
    for (int i = 0; i < angles.length; i++) {
      if (Double.isNaN(angles[i])) {
        double[] mean = new double[gate.qubits() == 1 ? 9 : ON_PAIR * ON_PAIR];
        for (int point = 0; point < POINTS; point++) {
          double[] bound = angles.clone();
          bound[i] = 4 * Math.PI * point / POINTS;
          double[] chances = meanChances(gate, bound, flipped);
          Arrays.setAll(mean, k -> mean[k] + chances[k] / POINTS);
        }
        return mean;
      }
    }
    return squares(amplitudes(gate.matrix().apply(angles), flipped));
  }

  /** The chances for a gate of which nothing is known. */
  static double[] scrambling(int paulis) {
    double[] chances = new double[paulis * paulis];
    Arrays.fill(chances, 1.0 / paulis);
    return chances;
  }

  static double[] squares(double[] amplitudes) {
    double[] squares = new double[amplitudes.length];
    for (int i = 0; i < squares.length; i++) {
      squares[i] = amplitudes[i] * amplitudes[i];
    }
    return squares;
  }

  private static double[] amplitudes(Matrix gate, boolean flipped) {
    return gate.size() == 2 ? ofOneQubit(gate) : ofTwoQubits(flipped ? gate.flipped() : gate);
  }

  private static double[] aboutZ(double angle) {
    double cos = StrictMath.cos(angle);
    double sin = StrictMath.sin(angle);
    return new double[] {cos, 0, -sin, 0, 1, 0, sin, 0, cos};
  }

  /** A Hermitian matrix has its Z at the top left, and its X + iY below that. */
  private static double[] ofOneQubit(Matrix u) {
    double[] ac = conjugateTimes(u, 0, 2);
    double[] bc = conjugateTimes(u, 1, 2);
    double[] da = conjugateTimes(u, 3, 0);
    double[] ba = conjugateTimes(u, 1, 0);
    double[] dc = conjugateTimes(u, 3, 2);
    double stays = conjugateTimes(u, 0, 0)[0] - conjugateTimes(u, 2, 2)[0];
    return new double[] {
      bc[0] + da[0],
      2 * ac[0],
      bc[1] + da[1],
      ba[0] - dc[0],
      stays,
      ba[1] - dc[1],
      bc[1] - da[1],
      2 * ac[1],
      da[0] - bc[0]
    };
  }

  /** Of two entries, numbered row by row. */
  private static double[] conjugateTimes(Matrix u, int first, int second) {
    double re = u.re(first >> 1, first & 1);
    double im = u.im(first >> 1, first & 1);
    double otherRe = u.re(second >> 1, second & 1);
    double otherIm = u.im(second >> 1, second & 1);
    return new double[] {re * otherRe + im * otherIm, re * otherIm - im * otherRe};
  }

  private static double[] ofTwoQubits(Matrix u) {
    Matrix adjoint = u.adjoint();
    double[] amplitudes = new double[ON_PAIR * ON_PAIR];
    for (int from = 0; from < ON_PAIR; from++) {
      Matrix image = adjoint.times(PAIRS[from].times(u));
      for (int to = 0; to < ON_PAIR; to++) {
        int flips = ((to + 1) & 1) | ((to + 1) >> 1 & 2);
        double trace = 0;
        for (int row = 0; row < 4; row++) {
          int column = row ^ flips;
          trace +=
              PAIRS[to].re(row, column) * image.re(row, column)
                  + PAIRS[to].im(row, column) * image.im(row, column);
        }
        amplitudes[from * ON_PAIR + to] = Math.abs(trace) < 1e-12 ? 0 : trace / 4;
      }
    }
    return amplitudes;
  }

  /** For a path that meets {@code first} and then {@code second}, on one site. */
  static double[] times(double[] first, double[] second) {
    double[] out = new double[9];
    for (int row = 0; row < 9; row += 3) {
      for (int k = 0; k < 3; k++) {
        out[row + k] =
            first[row] * second[k]
                + first[row + 1] * second[3 + k]
                + first[row + 2] * second[6 + k];
      }
    }
    return out;
  }

  /** The same on a pair, with a rotation of each site between the two. */
  static double[] times(double[] first, double[] onA, double[] onB, double[] second) {
    double[] turned = first.clone();
    for (int row = -1; row < turned.length - 1; row += ON_PAIR) {
      for (int other = 0; other < 4; other++) {
        rotate(turned, row + 4 * other, 1, onA);
      }
      for (int other = 0; other < 4; other++) {
        rotate(turned, row + other, 4, onB);
      }
    }
    double[] out = new double[turned.length];
    for (int k = 0; k < ON_PAIR; k++) {
      for (int to = 0; to < ON_PAIR; to++) {
        double amplitude = second[k * ON_PAIR + to];
        for (int row = 0; amplitude != 0 && row < out.length; row += ON_PAIR) {
          out[row + to] += turned[row + k] * amplitude;
        }
      }
    }
    return out;
  }

  private static void rotate(double[] entries, int identity, int stride, double[] rotation) {
    double x = entries[identity + stride];
    double z = entries[identity + 2 * stride];
    double y = entries[identity + 3 * stride];
    for (int k = 0; k < 3; k++) {
      entries[identity + (k + 1) * stride] =
          x * rotation[k] + z * rotation[3 + k] + y * rotation[6 + k];
    }
  }
}
