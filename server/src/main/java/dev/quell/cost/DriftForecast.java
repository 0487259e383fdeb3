package dev.quell.cost;

import dev.quell.cost.LossModel.Leak;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.device.IdleErrors;
import dev.quell.device.IdleErrors.Decoupling;
import dev.quell.device.IdleErrors.Zz;
import java.util.ArrayList;
import java.util.List;

/** Rules of thumb for the drift of a plan, whose one-qubit gates and pulses are not known yet. */
public final class DriftForecast {
  private static final int MOST_FIXED_PULSES = 10;

  /** Beyond this loss, two pulses leave enough of it for two more to pay. */
  private static final double LARGE = 0.3;

  /** How many gate times an angle lasts, with waits that are decoupled and with bare ones. */
  private static final double LASTS_IF_PULSED = 2.5;

  private static final double LASTS_IF_BARE = 10;

  /** Of a gate's own loss. A smaller leak would slow the searches and change nothing. */
  private static final double LEAST_LEAK = 0.05;

  private static final double MOST_LEAK = 0.03;

  private final Device device;
  private final Decoupling decoupling;

  /** Per site, a quarter of the square of the rate at which it turns among typical neighbours. */
  private final double[] lossPerSquareSecond;

  DriftForecast(Device device) {
    this.device = device;
    IdleErrors errors = device.idleErrors();
    decoupling = errors.decoupling();
    lossPerSquareSecond = new double[device.size()];
    for (Zz zz : errors.zz()) {
      lossPerSquareSecond[zz.low()] += square(Math.PI * zz.hertz()) / 2;
      lossPerSquareSecond[zz.high()] += square(Math.PI * zz.hertz()) / 2;
    }
    for (int site = 0; site < device.size(); site++) {
      lossPerSquareSecond[site] += square(Math.PI * errors.detuningHertz());
    }
  }

  private static double square(double value) {
    return value * value;
  }

  /**
   * What a pulse adds to the loss. It takes the place of some waiting, but never so much that it
   * would seem to come free.
   */
  public static double pulsePrice(double error, double seconds, double waitingRate) {
    return Math.max(LossModel.loss(error) - seconds * waitingRate, LossModel.loss(error) / 2);
  }

  double pulsePrice(int site) {
    var own = device.site(site);
    return pulsePrice(own.gateError(), own.gateSeconds(), own.relaxationRate());
  }

  /** How many pulses a wait will get. */
  int pulsesFor(int site, double seconds) {
    if (decoupling == Decoupling.NONE) {
      return 0;
    }
    double bare = lossPerSquareSecond[site] * seconds * seconds;
    int wanted =
        decoupling != Decoupling.AUTO
            ? MOST_FIXED_PULSES
            : bare > LARGE ? 4 : bare > 2 * pulsePrice(site) ? 2 : 0;
    return (int) Math.min(wanted, 2 * Math.floor(seconds / device.site(site).gateSeconds() / 2));
  }

  /**
   * Strong ZZ in the form that the searches steer by. While a gate runs on one site of a pair, the
   * other is a spectator, and no pulse on it can help.
   */
  List<Leak> leaks(double[] gateLoss, double[] gateSeconds) {
    CouplingGraph graph = device.graph();
    double lasts = decoupling == Decoupling.NONE ? LASTS_IF_BARE : LASTS_IF_PULSED;
    boolean echoes = Effect.ofInstruction(device.mainGate()) == Effect.ECHOES;
    List<Leak> leaks = new ArrayList<>();
    for (Zz zz : echoes ? List.<Zz>of() : device.idleErrors().zz()) {
      for (int site : new int[] {zz.low(), zz.high()}) {
        int spectator = zz.low() + zz.high() - site;
        for (int edge : graph.edges(site)) {
          double loss = 0.75 * lasts * square(Math.PI * zz.hertz() * gateSeconds[edge]);
          if (edge != graph.edge(site, spectator) && loss > LEAST_LEAK * gateLoss[edge]) {
            leaks.add(new Leak(edge, spectator, Math.min(loss, MOST_LEAK), true));
          }
        }
      }
    }
    return leaks;
  }
}
