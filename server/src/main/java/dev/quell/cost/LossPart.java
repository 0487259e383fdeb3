package dev.quell.cost;

import java.util.function.ToDoubleFunction;

/** The parts that add up to the loss. Each has the field of its name in the Loss message. */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
public enum LossPart {
  GATES(InstructionLoss::ofGates),
  READOUT(InstructionLoss::ofMeasurements),
  WAITING(WaitingLoss::of),
  CROSSTALK(CrosstalkLoss::of),
  DRIFT(DriftLoss::of);

  private final ToDoubleFunction<Schedule> price;

  LossPart(ToDoubleFunction<Schedule> price) {
    this.price = price;
  }

  double of(Schedule schedule) {
    return price.applyAsDouble(schedule);
  }
}
