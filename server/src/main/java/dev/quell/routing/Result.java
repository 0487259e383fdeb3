package dev.quell.routing;

import dev.quell.cost.Estimate;
import dev.quell.device.Coupler;
import dev.quell.routing.plan.Plan;
import dev.quell.routing.tap.TapReport;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A verified plan and what is known about it. */
public record Result(
    Plan plan,
    Estimate estimate,
    StopReason stopReason,
    boolean provenOptimal,
    List<Coupler> couplersUsed,
    @Nullable TapReport allocation) {

  /** What ended the search. */
  public enum StopReason {
    COMPLETED,
    EFFORT,
    TIME_LIMIT
  }
}
