package dev.quell.cost;

import java.util.stream.DoubleStream;

/** What the paths of an observable meet on each site and edge, each path counted by a weight. */
public final class Exposure {
  /** A signal fades this many times as fast as the loss grows, on a pair and on one site. */
  private static final double ON_PAIR = 4.0 / 3;

  private static final double ON_SITE = 2;

  /**
   * Noise that a path may meet: on an edge, or else on a site.
   *
   * @param decay what it adds to a path's -ln(amplitude)
   * @param gates two-qubit gates on an edge, and pulses on a site
   */
  public record Channel(
      int site, int edge, double decay, double gates, double idleSeconds, double readouts) {}

  private final LossModel model;
  private final double[] decayOnEdge;
  private final double[] gates;
  private final double[] decayOnSite;
  private final double[] pulses;
  private final double[] idleSeconds;
  private final double[] readouts;

  public Exposure(LossModel model) {
    this.model = model;
    int sites = model.device().size();
    decayOnEdge = new double[model.device().couplers().size()];
    gates = new double[decayOnEdge.length];
    decayOnSite = new double[sites];
    pulses = new double[sites];
    idleSeconds = new double[sites];
    readouts = new double[sites];
  }

  public void add(Channel channel, double weight) {
    if (channel.edge == Schedule.NO_EDGE) {
      decayOnSite[channel.site] += weight * channel.decay;
      pulses[channel.site] += weight * channel.gates;
      idleSeconds[channel.site] += weight * channel.idleSeconds;
      readouts[channel.site] += weight * channel.readouts;
    } else {
      decayOnEdge[channel.edge] += weight * channel.decay;
      gates[channel.edge] += weight * channel.gates;
    }
  }

  public void add(Exposure other, double weight) {
    double[][] own = tables();
    double[][] theirs = other.tables();
    for (int table = 0; table < own.length; table++) {
      for (int i = 0; i < own[table].length; i++) {
        own[table][i] += weight * theirs[table][i];
      }
    }
  }

  private double[][] tables() {
    return new double[][] {decayOnEdge, gates, decayOnSite, pulses, idleSeconds, readouts};
  }

  public double decayOnSite(int site) {
    return decayOnSite[site];
  }

  public double decayOnEdge(int edge) {
    return decayOnEdge[edge];
  }

  public double decay() {
    return DoubleStream.of(decayOnSite).sum() + DoubleStream.of(decayOnEdge).sum();
  }

  /**
   * The usage whose loss, in any place, is about the fade there plus a share of the true loss.
   * {@code whole} is the true usage, on a device that may lack some couplers.
   */
  public Usage weighing(Schedule whole, double share) {
    SiteUse use = new SiteUse(whole.model(), pulses.length);
    use.add(whole.siteUse(), share);
    for (int site = 0; site < pulses.length; site++) {
      use.add(LossModel.PULSE, site, ON_SITE * pulses[site]);
      use.add(LossModel.READOUT, site, ON_SITE * readouts[site]);
    }
    return new Usage() {
      @Override
      public double gatesOn(int edge) {
        var coupler = whole.model().device().coupler(edge);
        int own = model.device().graph().edge(coupler.low(), coupler.high());
        return ON_PAIR * gates[own] + share * whole.gatesOn(edge);
      }

      @Override
      public double idleSeconds(int site) {
        return ON_SITE * idleSeconds[site] + share * whole.idleSeconds(site);
      }

      @Override
      public SiteUse siteUse() {
        return use;
      }
    };
  }
}
