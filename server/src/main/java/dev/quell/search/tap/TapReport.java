package dev.quell.search.tap;

/** What is known about the allocation model, as {@code AllocationReport} describes it. */
public record TapReport(
    String solver,
    double objective,
    double bound,
    boolean optimal,
    boolean timedOut,
    int layers,
    int variables,
    int maxMove,
    int windows) {

  public double gap() {
    return objective > 0 ? (objective - bound) / objective : 0;
  }
}
