package dev.quell.verify;

import dev.quell.circuit.Matrix;
import dev.quell.plan.Plan;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a rewrite on at most three qubits does, if it takes basis states to basis states.
 *
 * @param image of each basis state, whose lowest bit is the first site's
 * @param phase that each gains
 */
record BasisMap(int[] image, double[] phase) {
  private static final double TOLERANCE = 1e-10;

  /** By multiplying out its matrices. Refuses any other rewrite. */
  static BasisMap of(Plan.Rewrite rewrite) {
    List<Integer> sites = IntStream.of(rewrite.sites()).boxed().toList();
    if (sites.size() > 3) {
      throw new WrongPlanException("a step with spares has more than three qubits");
    }
    int size = 1 << sites.size();
    double[][] columns = new double[size][2 * size];
    IntStream.range(0, size).forEach(state -> columns[state][2 * state] = 1);
    for (Plan.Gate gate : rewrite.gates()) {
      Matrix matrix = BoundGate.of(gate).matrix();
      int[] bits = IntStream.of(gate.sites()).map(sites::indexOf).toArray();
      Arrays.setAll(columns, state -> after(matrix, bits, columns[state]));
    }
    BasisMap map = new BasisMap(new int[size], new double[size]);
    for (int state = 0; state < size; state++) {
      double[] column = columns[state];
      int[] reached =
          IntStream.range(0, size)
              .filter(to -> !(Math.abs(column[2 * to]) + Math.abs(column[2 * to + 1]) < TOLERANCE))
              .toArray();
      if (reached.length != 1) {
        throw new WrongPlanException("a step with spares makes a superposition");
      }
      map.image[state] = reached[0];
      map.phase[state] = StrictMath.atan2(column[2 * reached[0] + 1], column[2 * reached[0]]);
    }
    return map;
  }

  private static double[] after(Matrix gate, int[] bits, double[] amplitudes) {
    double[] next = new double[amplitudes.length];
    for (int from = 0; 2 * from < amplitudes.length; from++) {
      int column = 0;
      for (int i = 0; i < bits.length; i++) {
        column |= (from >> bits[i] & 1) << i;
      }
      double re = amplitudes[2 * from];
      double im = amplitudes[2 * from + 1];
      for (int row = 0; row < gate.size(); row++) {
        int to = from;
        for (int i = 0; i < bits.length; i++) {
          to ^= ((row ^ column) >> i & 1) << bits[i];
        }
        next[2 * to] += gate.re(row, column) * re - gate.im(row, column) * im;
        next[2 * to + 1] += gate.re(row, column) * im + gate.im(row, column) * re;
      }
    }
    return next;
  }

  /** This and then another on the same sites. */
  BasisMap then(BasisMap later) {
    return new BasisMap(
        IntStream.of(image).map(state -> later.image[state]).toArray(),
        IntStream.range(0, image.length)
            .mapToDouble(s -> phase[s] + later.phase[image[s]])
            .toArray());
  }

  /** Whether it only turns the state of all ones by an angle, against all others. */
  boolean isPhaseOnAllOnes(double angle) {
    int last = image.length - 1;
    return IntStream.rangeClosed(0, last)
        .allMatch(
            state ->
                image[state] == state
                    && Math.abs(
                            Math.IEEEremainder(
                                phase[state] - phase[0] - (state == last ? angle : 0), 2 * Math.PI))
                        < TOLERANCE * (1 + Math.abs(angle)));
  }

  /** Whether it adds the product of two bits, and a constant, to a third. Phases do not count. */
  boolean isToffoli() {
    return image.length == 8
        && IntStream.range(0, 8)
            .allMatch(
                state -> image[state] == (state ^ (image[0] & 4) ^ ((state & 3) == 3 ? 4 : 0)));
  }
}
