package dev.quell.solver;

import dev.quell.solver.Model.Sense;
import java.util.Arrays;
import java.util.Random;

/** Models for tests. */
public final class Models {
  private Models() {}

  /** Binary variables under random constraints of each sense. Some are infeasible. */
  public static Model small(Random random) {
    Model model = new Model();
    for (int v = 0; v < 9; v++) {
      model.binary(random.nextInt(-9, 10));
    }
    for (Sense sense : Sense.values()) {
      Sum sum = new Sum();
      for (int term = 0; term < 5; term++) {
        sum.plus(random.nextInt(-2, 4), random.nextInt(9));
      }
      model.require(sum, sense, random.nextInt(-1, 4));
    }
    return model;
  }

  /** A market split, which takes any solver hours. Taking no item is feasible. */
  public static Model hard() {
    Random random = new Random(0);
    Model model = new Model();
    for (int v = 0; v < 60; v++) {
      model.binary(0);
    }
    for (int row = 0; row < 7; row++) {
      Sum sum = new Sum().plus(1500, model.fraction(1500));
      for (int v = 0; v < 60; v++) {
        sum.plus(random.nextInt(100), v);
      }
      model.require(sum, Sense.EXACTLY, 1500);
    }
    return model;
  }

  public static double[] startOfHard() {
    double[] start = new double[67];
    Arrays.fill(start, 60, 67, 1);
    return start;
  }
}
