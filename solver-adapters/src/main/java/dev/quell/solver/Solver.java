package dev.quell.solver;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Solves models on the calling thread, with one core. Any number of solves may run at once. */
public interface Solver {
  /** Such as "highs". */
  String name();

  /**
   * Throws {@link SolverUnavailableException} if the solver refuses, as for its licence, and {@link
   * IllegalStateException} if it fails.
   */
  Solution solve(Model model, Settings settings);

  /** Whether another solver takes over when this one refuses. The name then changes. */
  default boolean mayFallBack() {
    return false;
  }

  /** Why the preferred solver was passed over, for the user; empty if it was not. */
  default String warning() {
    return "";
  }

  /**
   * How to solve.
   *
   * @param start a feasible value for every variable, or null
   * @param seconds may be infinite
   * @param nodes the most branch-and-bound nodes; unlike a time, it ends a solve reproducibly
   * @param gap stop once (objective - bound) / |objective| is at most this
   * @param cancelled polled during the solve; it must be quick and must not throw
   */
  record Settings(
      double @Nullable [] start, double seconds, int nodes, double gap, BooleanSupplier cancelled) {
    /** To a proven optimum, however long that takes. */
    public static final Settings EXACT =
        new Settings(null, Double.POSITIVE_INFINITY, Integer.MAX_VALUE, 0, () -> false);

    /** With the time that is left of a solve that began at this {@link System#nanoTime}. */
    public Settings since(long began) {
      double left = Math.max(0, seconds - (System.nanoTime() - began) / 1e9);
      return new Settings(start, left, nodes, gap, cancelled);
    }
  }

  /** What ended a solve. */
  enum Status {
    /** The incumbent is within the gap of the optimum. */
    OPTIMAL,
    INFEASIBLE,
    TIME_LIMIT,
    NODE_LIMIT,
    CANCELLED
  }

  /**
   * What a solve found and what it proved, whatever ended it.
   *
   * @param incumbent the best feasible values, no worse than the start; null if there are none
   * @param bound no solution has a lower objective; negative infinity if nothing is known
   */
  record Solution(Status status, double @Nullable [] incumbent, double bound) {
    /** A solver that stops early may not have read the start yet, or may report a stale bound. */
    public Solution noWorseThan(Model model, double @Nullable [] start) {
      double[] best = incumbent;
      if (start != null
          && model.isFeasible(start)
          && (best == null || model.objective(start) < model.objective(best))) {
        best = start;
      }
      return new Solution(
          status, best, best == null ? bound : Math.min(bound, model.objective(best)));
    }
  }
}
