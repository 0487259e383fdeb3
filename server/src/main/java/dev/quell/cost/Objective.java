package dev.quell.cost;

import java.util.Comparator;

/** What to minimise. */
public enum Objective {
  LOSS,
  GATES,
  SWAPS;

  public double value(Estimate estimate) {
    return switch (this) {
      case LOSS -> estimate.noise();
      case GATES -> estimate.gates();
      case SWAPS -> estimate.swaps();
    };
  }

  /** Best first, with noise breaking ties. */
  public Comparator<Estimate> ranking() {
    return Comparator.comparingDouble(this::value).thenComparingDouble(Estimate::noise);
  }
}
