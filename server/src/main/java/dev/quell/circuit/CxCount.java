package dev.quell.circuit;

/**
 * The fewest cx gates that make a two-qubit unitary, with any one-qubit gates.
 *
 * <p>Method: for U of determinant 1 let G = U (Y⊗Y) Uᵀ (Y⊗Y). U needs no cx if G = ±I, one if G has
 * trace 0 and square -I, two if its trace is real, and else three. Exact up to a tolerance, which
 * can only misprice a block, never change it. Constant time.
 *
 * <p>Source: Shende, Bullock and Markov, "Recognizing small-circuit structure in two-qubit
 * operators", Phys. Rev. A 70, 012310 (2004).
 */
final class CxCount {
  private static final double TOLERANCE = 1e-7;
  private static final Matrix YY = Matrix.pair(StandardGate.Y, StandardGate.Y);

  private CxCount() {}

  static int of(Matrix unitary) {
    // For any other determinant d, G is larger by a factor sqrt(d), so squares are compared to d.
    Matrix g = unitary.times(YY).times(unitary.transposed()).times(YY);
    double[] d = determinant(unitary);
    double[] trace = trace(g);
    double norm = trace[0] * trace[0] + trace[1] * trace[1];
    if (norm > 16 - TOLERANCE && real(squareOver(trace, d), norm)) {
      return 0;
    }
    if (norm < TOLERANCE * TOLERANCE) {
      double[] squareTrace = trace(g.times(g));
      return squareTrace[0] * d[0] + squareTrace[1] * d[1] < TOLERANCE - 4 ? 1 : 2;
    }
    return real(squareOver(trace, d), norm) ? 2 : 3;
  }

  /**
   * Whether a unitary that takes two cx, with Weyl coordinates (a, b, 0), has b = 0. Then |tr G| =
   * 4 |cos 2a cos 2b| and tr G² = 4 cos 4a cos 4b give sin² 2a sin² 2b.
   */
  static boolean isOneRotation(Matrix unitary) {
    Matrix g = unitary.times(YY).times(unitary.transposed()).times(YY);
    double[] d = determinant(unitary);
    double[] trace = trace(g);
    double[] squareTrace = trace(g.times(g));
    double cosines = (trace[0] * trace[0] + trace[1] * trace[1]) / 16;
    double doubled = (squareTrace[0] * d[0] + squareTrace[1] * d[1]) / 4;
    return Math.abs((1 + doubled) / 2 - cosines) < 1e-12;
  }

  /** Whether z is real, given z² and |z|². */
  private static boolean real(double[] square, double norm) {
    return square[0] > 0 && Math.abs(square[1]) < TOLERANCE * Math.sqrt(norm);
  }

  private static double[] squareOver(double[] z, double[] unit) {
    return product(product(z, z), new double[] {unit[0], -unit[1]});
  }

  private static double[] trace(Matrix m) {
    double[] sum = new double[2];
    for (int i = 0; i < 4; i++) {
      sum[0] += m.re(i, i);
      sum[1] += m.im(i, i);
    }
    return sum;
  }

  /** Laplace expansion by the 2×2 minors of the top and bottom rows. */
  private static double[] determinant(Matrix m) {
    int[][] evenSplits = {
      {0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}
    };
    double[] sum = new double[2];
    for (int[] c : evenSplits) {
      double[] term = product(minor(m, 0, c[0], c[1]), minor(m, 2, c[2], c[3]));
      sum[0] += term[0];
      sum[1] += term[1];
    }
    return sum;
  }

  private static double[] minor(Matrix m, int row, int left, int right) {
    double[] down = product(entry(m, row, left), entry(m, row + 1, right));
    double[] up = product(entry(m, row, right), entry(m, row + 1, left));
    return new double[] {down[0] - up[0], down[1] - up[1]};
  }

  private static double[] entry(Matrix m, int row, int column) {
    return new double[] {m.re(row, column), m.im(row, column)};
  }

  private static double[] product(double[] a, double[] b) {
    return new double[] {a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]};
  }
}
