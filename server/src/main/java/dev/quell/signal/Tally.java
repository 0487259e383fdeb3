package dev.quell.signal;

import dev.quell.cost.Exposure;
import dev.quell.cost.LossModel;

/** The weighted mean of what paths keep, and what they met. */
final class Tally {
  private final Exposure exposure;
  private double weight;
  private double kept;

  /** Of the squared weight times the zeroth, first and second powers of what a path keeps. */
  private final double[] moments = new double[3];

  Tally(LossModel model) {
    exposure = new Exposure(model);
  }

  void add(Paths paths, double[] weights, double[] keeps) {
    double[] products = new double[Paths.COUNT];
    double sum = 0;
    for (int path = 0; path < Paths.COUNT; path++) {
      products[path] = weights[path] * keeps[path];
      sum += products[path];
      weight += weights[path];
      moments[0] += weights[path] * weights[path];
      moments[1] += weights[path] * products[path];
      moments[2] += products[path] * products[path];
    }
    if (sum > 0) {
      kept += sum;
      paths.expose(products, exposure);
    }
  }

  double weight() {
    return weight;
  }

  /** How many paths of equal weight would tell as much. */
  double effectivePaths() {
    return moments[0] > 0 ? weight * weight / moments[0] : 0;
  }

  double mean() {
    return kept / weight;
  }

  double standardError() {
    double mean = mean();
    double squares = moments[2] - 2 * mean * moments[1] + mean * mean * moments[0];
    return squares > 1e-12 * moments[2] ? Math.sqrt(squares) / weight : 0;
  }

  /** Adds its own, scaled so that its paths weigh {@code share} in all. */
  void expose(Exposure into, double share) {
    into.add(exposure, share / kept);
  }
}
