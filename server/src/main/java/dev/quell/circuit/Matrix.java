package dev.quell.circuit;

/**
 * An immutable complex matrix on one or two qubits.
 *
 * <p>Entries are stored row by row as (real, imaginary). As in Qiskit, the first qubit is the least
 * significant bit of an index.
 */
public final class Matrix {
  public static final Matrix IDENTITY = of(1, 0, 0, 0, 0, 0, 1, 0);

  private final int size;
  private final double[] entries;

  private Matrix(double[] entries) {
    this.size = entries.length == 8 ? 2 : 4;
    this.entries = entries;
  }

  /** Takes ownership of the 8 or 32 numbers. */
  public static Matrix of(double... entries) {
    if (entries.length != 8 && entries.length != 32) {
      throw new IllegalArgumentException("a matrix needs 8 or 32 numbers, got " + entries.length);
    }
    return new Matrix(entries);
  }

  /** The gate u(theta, phi, lambda). */
  public static Matrix u(double theta, double phi, double lambda) {
    double cos = StrictMath.cos(theta / 2);
    double sin = StrictMath.sin(theta / 2);
    return of(
        cos,
        0,
        -sin * StrictMath.cos(lambda),
        -sin * StrictMath.sin(lambda),
        sin * StrictMath.cos(phi),
        sin * StrictMath.sin(phi),
        cos * StrictMath.cos(phi + lambda),
        cos * StrictMath.sin(phi + lambda));
  }

  /** One gate on each of two qubits. */
  public static Matrix pair(Matrix first, Matrix second) {
    double[] out = new double[32];
    for (int row = 0; row < 4; row++) {
      for (int column = 0; column < 4; column++) {
        double ar = first.re(row & 1, column & 1);
        double ai = first.im(row & 1, column & 1);
        double br = second.re(row >> 1, column >> 1);
        double bi = second.im(row >> 1, column >> 1);
        out[8 * row + 2 * column] = ar * br - ai * bi;
        out[8 * row + 2 * column + 1] = ar * bi + ai * br;
      }
    }
    return new Matrix(out);
  }

  public int size() {
    return size;
  }

  public double re(int row, int column) {
    return entries[2 * (row * size + column)];
  }

  public double im(int row, int column) {
    return entries[2 * (row * size + column) + 1];
  }

  /** The product in which {@code earlier} acts first. */
  public Matrix times(Matrix earlier) {
    double[] out = new double[entries.length];
    int stride = 2 * size;
    for (int row = 0; row < entries.length; row += stride) {
      for (int k = 0; k < size; k++) {
        double re = entries[row + 2 * k];
        double im = entries[row + 2 * k + 1];
        if (re == 0 && im == 0) {
          continue;
        }
        for (int column = 0; column < stride; column += 2) {
          double otherRe = earlier.entries[k * stride + column];
          double otherIm = earlier.entries[k * stride + column + 1];
          out[row + column] += re * otherRe - im * otherIm;
          out[row + column + 1] += re * otherIm + im * otherRe;
        }
      }
    }
    return new Matrix(out);
  }

  public Matrix plus(Matrix other) {
    double[] out = entries.clone();
    for (int i = 0; i < out.length; i++) {
      out[i] += other.entries[i];
    }
    return new Matrix(out);
  }

  public Matrix scaled(double re, double im) {
    double[] out = new double[entries.length];
    for (int i = 0; i < out.length; i += 2) {
      out[i] = entries[i] * re - entries[i + 1] * im;
      out[i + 1] = entries[i] * im + entries[i + 1] * re;
    }
    return new Matrix(out);
  }

  public Matrix transposed() {
    return transposed(1);
  }

  public Matrix adjoint() {
    return transposed(-1);
  }

  private Matrix transposed(int imaginarySign) {
    double[] out = new double[entries.length];
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        out[2 * (column * size + row)] = re(row, column);
        out[2 * (column * size + row) + 1] = imaginarySign * im(row, column);
      }
    }
    return new Matrix(out);
  }

  /** The same two-qubit gate with its qubits named in the other order. */
  public Matrix flipped() {
    double[] out = new double[32];
    for (int row = 0; row < 4; row++) {
      for (int column = 0; column < 4; column++) {
        int at = 8 * flipBits(row) + 2 * flipBits(column);
        out[at] = re(row, column);
        out[at + 1] = im(row, column);
      }
    }
    return new Matrix(out);
  }

  private static int flipBits(int index) {
    return (index & 1) << 1 | index >> 1;
  }

  /**
   * What a two-qubit gate does to one of its qubits (0 or 1) while the other goes from the basis
   * state {@code column} to {@code row}.
   */
  public Matrix slice(int qubit, int row, int column) {
    double[] out = new double[8];
    for (int i = 0; i < 2; i++) {
      for (int j = 0; j < 2; j++) {
        int r = i << qubit | row << (1 - qubit);
        int c = j << qubit | column << (1 - qubit);
        out[4 * i + 2 * j] = re(r, c);
        out[4 * i + 2 * j + 1] = im(r, c);
      }
    }
    return new Matrix(out);
  }

  /** The largest difference between two real or imaginary parts; NaN if there is one. */
  public double distance(Matrix other) {
    double largest = 0;
    for (int i = 0; i < entries.length; i++) {
      largest = Math.max(largest, Math.abs(entries[i] - other.entries[i]));
    }
    return largest;
  }

  /** How far this is from being unitary, by {@link #distance}. */
  public double unitarityError() {
    return times(adjoint()).distance(size == 2 ? IDENTITY : pair(IDENTITY, IDENTITY));
  }

  /** Angles (theta, phi, lambda) for which {@link #u} is this one-qubit gate up to a phase. */
  public double[] eulerAngles() {
    double cos = StrictMath.hypot(re(0, 0), im(0, 0));
    double sin = StrictMath.hypot(re(1, 0), im(1, 0));
    double theta = 2 * StrictMath.atan2(sin, cos);
    double minusTopRight = StrictMath.atan2(-im(0, 1), -re(0, 1));
    if (cos < 1e-13) {
      return new double[] {theta, 0, minusTopRight - phase(1, 0)};
    }
    // Small entries have noisy phases, so lambda comes from the larger pair.
    double phi = sin < 1e-13 ? 0 : phase(1, 0) - phase(0, 0);
    double lambda = cos >= sin ? phase(1, 1) - phase(0, 0) - phi : minusTopRight - phase(0, 0);
    return new double[] {theta, phi, lambda};
  }

  private double phase(int row, int column) {
    return StrictMath.atan2(im(row, column), re(row, column));
  }
}
