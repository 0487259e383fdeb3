package dev.quell.routing;

import dev.quell.cost.Estimate;
import dev.quell.device.Coupler;
import dev.quell.routing.plan.Plan;
import java.util.List;

/** A verified plan and what is known about it. */
public record Result(
    Plan plan,
    Estimate estimate,
    StopReason stopReason,
    boolean provenOptimal,
    List<Coupler> deadCouplersUsed) {

  /** What ended the search. */
  public enum StopReason {
    COMPLETED,
    EFFORT,
    TIME_LIMIT
  }
}
