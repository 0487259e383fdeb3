package dev.quell.verify;

import dev.quell.circuit.Angle;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Shows that a plan is the one that was proved, step by step. Angles count by their values. */
final class SamePlan {
  /** For sums that were taken in another order. */
  private static final double TOLERANCE = 1e-11;

  private SamePlan() {}

  static void check(Plan proved, Plan plan) {
    if (!Arrays.equals(proved.initialLayout(), plan.initialLayout())
        || !Arrays.equals(proved.finalLayout(), plan.finalLayout())
        || !allSame(proved.steps(), plan.steps(), SamePlan::sameStep)) {
      throw new WrongPlanException("the plan is not the one that was proved");
    }
  }

  private static <T> boolean allSame(List<T> some, List<T> others, BiPredicate<T, T> same) {
    return some.size() == others.size()
        && IntStream.range(0, some.size()).allMatch(i -> same.test(some.get(i), others.get(i)));
  }

  private static boolean sameStep(Step one, Step other) {
    if (!Arrays.equals(one.sites(), other.sites())) {
      return false;
    }
    if (one instanceof Plan.Apply a && other instanceof Plan.Apply b) {
      return a.operation() == b.operation();
    }
    if (one instanceof Plan.FusedSwap a && other instanceof Plan.FusedSwap b) {
      return a.operation() == b.operation() && a.fusion() == b.fusion();
    }
    if (one instanceof Plan.BasisChange a && other instanceof Plan.BasisChange b) {
      return a.theta() == b.theta() && a.phi() == b.phi() && a.lambda() == b.lambda();
    }
    if (one instanceof Plan.Flow a && other instanceof Plan.Flow b) {
      return a.operation() == b.operation()
          && allSame(a.bodies(), b.bodies(), (x, y) -> allSame(x, y, SamePlan::sameStep));
    }
    if (one instanceof Plan.Rewrite a && other instanceof Plan.Rewrite b) {
      return Arrays.equals(a.operations(), b.operations())
          && Arrays.equals(a.exits(), b.exits())
          && sameAngle(a.phase(), b.phase())
          && allSame(a.gates(), b.gates(), SamePlan::sameGate);
    }
    return one instanceof Plan.Swap && other instanceof Plan.Swap;
  }

  private static boolean sameGate(Plan.Gate one, Plan.Gate other) {
    return one.gate().equals(other.gate())
        && Arrays.equals(one.sites(), other.sites())
        && sameAngle(one.angle(), other.angle());
  }

  private static boolean sameAngle(@Nullable Angle one, @Nullable Angle other) {
    if (one == null || other == null) {
      return one == null && other == null;
    }
    double value = Symbols.value(one);
    return Math.abs(value - Symbols.value(other)) <= TOLERANCE * (1 + Math.abs(value));
  }
}
