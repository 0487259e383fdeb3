package dev.quell.routing.request;

import dev.quell.cost.Estimate;
import dev.quell.plan.Plan;
import dev.quell.search.tap.TapReport;
import dev.quell.simplify.Savings;
import org.jspecify.annotations.Nullable;

/**
 * A verified plan and what is known about it.
 *
 * @param search the name of the search that found it
 */
public record Result(
    Plan plan,
    String search,
    Estimate estimate,
    StopReason stopReason,
    boolean provenOptimal,
    @Nullable TapReport allocation,
    Savings savings) {
  /** Of a circuit that no stage has simplified. */
  public Result(
      Plan plan,
      String search,
      Estimate estimate,
      StopReason stopReason,
      boolean provenOptimal,
      @Nullable TapReport allocation) {
    this(plan, search, estimate, stopReason, provenOptimal, allocation, Savings.NONE);
  }

  /** What ended the search. */
  public enum StopReason {
    COMPLETED,
    EFFORT,
    TIME_LIMIT
  }

  public Result with(Plan other) {
    return new Result(other, search, estimate, stopReason, provenOptimal, allocation, savings);
  }

  public Result with(Savings other) {
    return new Result(plan, search, estimate, stopReason, provenOptimal, allocation, other);
  }

  public Result by(String other) {
    return new Result(plan, other, estimate, stopReason, provenOptimal, allocation, savings);
  }

  public Result cutShort() {
    return new Result(
        plan, search, estimate, StopReason.TIME_LIMIT, provenOptimal, allocation, savings);
  }
}
