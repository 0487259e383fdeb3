package dev.quell.cost;

import dev.quell.cost.Schedule.Slot;

/** The calibrated errors of the instructions themselves, for every time that each runs. */
final class InstructionLoss {
  private InstructionLoss() {}

  /** With resets, and all else that is no measurement. */
  static double ofGates(Schedule schedule) {
    return sum(schedule, false);
  }

  static double ofMeasurements(Schedule schedule) {
    return sum(schedule, true);
  }

  private static double sum(Schedule schedule, boolean measurements) {
    double loss = 0;
    for (Slot slot : schedule.slots()) {
      loss +=
          (slot.effect() == Effect.MEASURES) == measurements
              ? slot.loss() * slot.turns().runs()
              : 0;
    }
    return loss;
  }
}
