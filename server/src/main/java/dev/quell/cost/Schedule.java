package dev.quell.cost;

import dev.quell.circuit.Operation;
import dev.quell.device.Coupler;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * When each instruction of a routed circuit runs. Each {@link LossPart} reads it.
 *
 * <p>Method: it is fed last operation first, and runs each as early as it can in reversed time,
 * which is as late as possible. So all times here run backwards from the end. A loop's body is held
 * once, with its {@link Turns}, so time and space are linear in the circuit as written.
 */
public final class Schedule {
  /** The edge of a slot that is on none. */
  public static final int NO_EDGE = -1;

  /**
   * One instruction, or several of a kind in a row.
   *
   * @param loss of the instructions themselves, for one run
   * @param gates how many two-qubit gates run on {@code edge}
   * @param from when it ends, in the last turn of the loops around it
   */
  public record Slot(
      boolean measures,
      double loss,
      int edge,
      int gates,
      double from,
      double seconds,
      Turns turns) {}

  private final LossModel model;
  private final CouplingGraph graph;
  private final List<Slot> slots = new ArrayList<>();
  private final double[] clock;

  /** Infinite for a site that is not in use. */
  private final double[] inUseFrom;

  private final double[] inUseUntil;
  private final double[] busy;
  private final int[] latestSlot;
  private final double[] depth;
  private final double[] gatesOn;
  private final SiteUse siteUse;
  private Turns turns = Turns.ONCE;

  public Schedule(LossModel model) {
    this.model = model;
    graph = model.device().graph();
    clock = new double[graph.size()];
    inUseFrom = new double[graph.size()];
    Arrays.fill(inUseFrom, Double.POSITIVE_INFINITY);
    inUseUntil = new double[graph.size()];
    busy = new double[graph.size()];
    latestSlot = new int[graph.size()];
    depth = new double[graph.size()];
    gatesOn = new double[graph.edgeCount()];
    siteUse = new SiteUse(model, graph.size());
  }

  /** Two-qubit gates in a row, {@code second} of which are the device's second gate. */
  public void nativeGates(int edge, int gates, int second) {
    if (gates > 0) {
      int main = gates - second;
      drive(
          false,
          main * model.gateLoss(edge) + second * model.secondGateLoss(edge),
          edge,
          gates,
          main * model.gateSeconds(edge) + second * model.secondGateSeconds(edge));
    }
  }

  /** One main gate without the pulses around it, for a circuit that spells those out. */
  public void bareGate(int edge) {
    Coupler coupler = model.device().coupler(edge);
    drive(false, LossModel.loss(coupler.error()), edge, 1, coupler.seconds());
  }

  /** A run of one-qubit gates, which puts its site in use even if it takes no pulse. */
  public void pulses(int site, int count) {
    onOneSite(false, LossModel.PULSE, site, count);
  }

  public void readout(int site) {
    onOneSite(true, LossModel.READOUT, site, 1);
  }

  /** Any operation but a gate, or an opaque one on two qubits that the device does not know. */
  public void fence(Operation operation, int[] siteOf) {
    int[] sites = new int[operation.qubits().length];
    Arrays.setAll(sites, i -> siteOf[operation.qubits()[i]]);
    fenceOn(operation, sites);
  }

  /** The same, given the sites of its own qubits. */
  public void fenceOn(Operation operation, int[] sites) {
    if (operation.action() instanceof Operation.Delay delay) {
      clock[sites[0]] += delay.seconds();
    } else if (operation.isBarrier() || operation.isControlFlow()) {
      align(sites);
    } else if (sites.length == 1) {
      int kind = model.kindOf(operation);
      int count = kind < 0 ? 0 : operation.times();
      onOneSite(operation.isMeasurement(), Math.max(kind, LossModel.PULSE), sites[0], count);
    } else if (sites.length > 1) {
      onSeveralSites(operation, model.device().instruction(operation.instruction()), sites);
    }
  }

  /** Whatever {@code body} feeds runs this many times in a row, between barriers on the sites. */
  public void repeat(int[] sites, double count, Runnable body) {
    align(sites);
    if (count == 0) {
      return;
    }
    Turns outer = turns;
    int before = slots.size();
    double begin = most(clock, sites);
    double layers = most(depth, sites);
    turns = outer.inside(count, begin);
    body.run();
    align(sites);
    double period = most(clock, sites) - begin;
    double further = turns.count() - 1;
    turns.close(period);
    turns = outer;
    for (int site : sites) {
      clock[site] += further * period;
      inUseUntil[site] += latestSlot[site] > before ? further * period : 0;
      depth[site] += further * (depth[site] - layers);
    }
  }

  private void onOneSite(boolean measures, int kind, int site, int count) {
    double seconds = count * model.seconds(kind, site);
    double loss = count * model.loss(kind, site);
    slots.add(new Slot(measures, loss, NO_EDGE, 0, clock[site], seconds, turns));
    siteUse.add(kind, site, count * turns.runs());
    occupy(site, seconds);
  }

  private void onSeveralSites(Operation operation, @Nullable Instruction instruction, int[] sites) {
    Place place = instruction == null ? null : instruction.at(sites);
    double seconds = place == null ? 0 : place.seconds();
    double loss = LossModel.loss(place == null ? 1 : place.error());
    if (sites.length == 2) {
      drive(operation.isMeasurement(), loss, graph.edge(sites[0], sites[1]), 1, seconds);
    } else {
      align(sites);
      slots.add(
          new Slot(operation.isMeasurement(), loss, NO_EDGE, 0, clock[sites[0]], seconds, turns));
      IntStream.of(sites).forEach(site -> occupy(site, seconds));
    }
  }

  private void drive(boolean measures, double loss, int edge, int gates, double seconds) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    clock[a] = clock[b] = Math.max(clock[a], clock[b]);
    slots.add(new Slot(measures, loss, edge, gates, clock[a], seconds, turns));
    occupy(a, seconds);
    occupy(b, seconds);
    depth[a] = depth[b] = Math.max(depth[a], depth[b]) + gates;
    gatesOn[edge] += gates * turns.runs();
  }

  private void align(int[] sites) {
    double latest = most(clock, sites);
    double deepest = most(depth, sites);
    for (int site : sites) {
      clock[site] = latest;
      depth[site] = deepest;
    }
  }

  private static double most(double[] bySite, int[] sites) {
    double most = 0;
    for (int site : sites) {
      most = Math.max(most, bySite[site]);
    }
    return most;
  }

  private void occupy(int site, double seconds) {
    inUseFrom[site] = Math.min(inUseFrom[site], clock[site]);
    clock[site] += seconds;
    busy[site] += seconds * turns.runs();
    inUseUntil[site] = clock[site];
    latestSlot[site] = slots.size();
  }

  public LossModel model() {
    return model;
  }

  /** On each site, from the last to the first. Not to be written to. */
  public List<Slot> slots() {
    return slots;
  }

  /** When a site's last instruction ends; infinite if it has none. */
  public double inUseFrom(int site) {
    return inUseFrom[site];
  }

  /** Between a site's first instruction and its last. */
  public double idleSeconds(int site) {
    return Math.max(0, inUseUntil[site] - inUseFrom[site] - busy[site]);
  }

  /** What each site runs by itself. */
  public SiteUse siteUse() {
    return siteUse;
  }

  public double gatesOn(int edge) {
    return gatesOn[edge];
  }

  /** Swaps are counted by the caller, since here they are gates like any other. */
  public Estimate estimate(double swaps, double fusedSwaps) {
    return Estimate.of(
        Arrays.stream(LossPart.values()).mapToDouble(part -> part.of(this)).toArray(),
        swaps,
        fusedSwaps,
        DoubleStream.of(gatesOn).sum(),
        DoubleStream.of(depth).max().orElse(0),
        DoubleStream.of(clock).max().orElse(0));
  }
}
