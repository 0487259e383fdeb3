package dev.quell.cost;

import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Schedule.Slot;

/**
 * What two-qubit gates do to their spectators. A gate counts if its middle comes before its
 * spectator's last operation ends. That holds before the spectator's first operation too, since it
 * then no longer starts in |0>.
 */
final class CrosstalkLoss {
  private CrosstalkLoss() {}

  static double of(Schedule schedule) {
    double loss = 0;
    for (Slot slot : schedule.slots()) {
      if (slot.edge() != Schedule.NO_EDGE) {
        for (Leak leak : schedule.model().leaksFrom(slot.edge())) {
          double lastUse = schedule.inUseFrom(leak.spectator());
          for (int gate = 0; gate < slot.gates() && !leak.isDrift(); gate++) {
            double middle = slot.from() + (gate + 0.5) * slot.seconds() / slot.gates();
            loss += slot.turns().runsBeyond(middle, lastUse) * leak.loss();
          }
        }
      }
    }
    return loss;
  }
}
