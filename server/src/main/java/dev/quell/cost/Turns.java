package dev.quell.cost;

import org.jspecify.annotations.Nullable;

/** The loops around a slot of a {@link Schedule}: how often it runs, and when. */
public final class Turns {
  static final Turns ONCE = new Turns(null, 1, 0);

  /** Keeps nested loops finite. No circuit succeeds after so many runs. */
  private static final double MOST_RUNS = 1e15;

  private final @Nullable Turns outer;
  private final double count;
  private final double runs;
  private final double begin;
  private double period;

  private Turns(@Nullable Turns outer, double count, double begin) {
    this.outer = outer;
    this.count = count;
    this.begin = begin;
    runs = outer == null ? count : count * outer.runs;
  }

  Turns inside(double turns, double from) {
    return new Turns(this, Math.min(turns, Math.floor(MOST_RUNS / runs)), from);
  }

  /** Once the body is scheduled, and the length of a turn is known. */
  void close(double seconds) {
    period = seconds;
  }

  /** Of the innermost loop. */
  double count() {
    return count;
  }

  /** How often the slot runs in all. */
  public double runs() {
    return runs;
  }

  /** Of the runs of what happens at {@code time} in the last turn, those at or beyond a limit. */
  public double runsBeyond(double time, double limit) {
    if (limit == Double.POSITIVE_INFINITY) {
      return 0;
    }
    Split split = split(limit);
    return split.beyond * runs + (time >= split.limit ? 1 : 0);
  }

  /**
   * Of each loop's turns, only one can hold a limit.
   *
   * @param beyond the share of all runs that are in turns wholly beyond it
   * @param limit moved from the turns that hold it to the last ones
   */
  private record Split(double beyond, double limit) {}

  private Split split(double limit) {
    if (outer == null) {
      return new Split(0, limit);
    }
    Split around = outer.split(limit);
    double turn =
        around.limit <= begin
            ? 0
            : Math.min(count - 1, Math.floor((around.limit - begin) / period));
    return new Split(around.beyond + (count - 1 - turn) / runs, around.limit - turn * period);
  }
}
