package dev.quell.cost;

import java.util.Arrays;

/** The angles by which static ZZ and detuning turn sites and pairs, each until a gate ends it. */
public final class Angles {
  private double[] radians = new double[256];
  private double[] runs = new double[256];
  private int count;

  /** A small angle costs a quarter of its square. A large one is as bad as any, and costs 1. */
  public static double loss(double radians) {
    double small = radians * radians / 4;
    return small < 1e-3 ? small : small / Math.sqrt(1 + small * small);
  }

  int newAngle(double timesRun) {
    if (count == radians.length) {
      radians = Arrays.copyOf(radians, 2 * count);
      runs = Arrays.copyOf(runs, 2 * count);
    }
    runs[count] = timesRun;
    return count++;
  }

  /** A site's angle from ZZ, and after it that from detuning, which is unrelated. */
  int newEpoch(double timesRun) {
    newAngle(timesRun);
    return newAngle(timesRun) - 1;
  }

  public int count() {
    return count;
  }

  public double radians(int angle) {
    return radians[angle];
  }

  /** How often it arises, in loops. */
  public double runs(int angle) {
    return runs[angle];
  }

  public void add(int angle, double more) {
    radians[angle] += more;
  }

  double totalLoss() {
    double total = 0;
    for (int angle = 0; angle < count; angle++) {
      total += runs[angle] * loss(radians[angle]);
    }
    return total;
  }
}
