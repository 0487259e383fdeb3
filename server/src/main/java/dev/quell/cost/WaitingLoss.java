package dev.quell.cost;

/** Relaxation while a site is in use but idle. */
final class WaitingLoss {
  private WaitingLoss() {}

  static double of(Schedule schedule) {
    LossModel model = schedule.model();
    double loss = 0;
    for (int site = 0; site < model.device().size(); site++) {
      loss += schedule.idleSeconds(site) * model.waitingRate(site);
    }
    return loss;
  }
}
