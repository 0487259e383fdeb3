package dev.quell.cost;

import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Fence;
import dev.quell.cost.LossModel.Leak;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Site;
import java.util.SplittableRandom;

/**
 * Adds up the loss of a routed circuit that is fed to it last operation first.
 *
 * <p>Running each operation as early as possible in reversed time schedules the circuit as late as
 * possible. A site's clock then ends at the time for which the site is in use.
 */
public final class LossMeter {
  private final LossModel model;
  private final CouplingGraph graph;
  private final double[] clock;
  private final double[] inUse;
  private final double[] busy;
  private final int[] depth;
  private final int[] pulses;
  private final int[] readouts;
  private final int[] gatesOn;
  private final boolean[] used;

  public LossMeter(LossModel model) {
    this.model = model;
    graph = model.device().graph();
    clock = new double[graph.size()];
    inUse = new double[graph.size()];
    busy = new double[graph.size()];
    used = new boolean[graph.size()];
    depth = new int[graph.size()];
    pulses = new int[graph.size()];
    readouts = new int[graph.size()];
    gatesOn = new int[graph.edgeCount()];
  }

  /** Whether a one-qubit gate takes a pulse; rotations about Z are done in software. */
  public static boolean needsPulse(Operation.Gate gate) {
    Matrix matrix = gate.matrix(new SplittableRandom(0));
    return Math.abs(matrix.re(0, 1)) + Math.abs(matrix.im(0, 1)) > 1e-9;
  }

  public void nativeGates(int edge, int gates) {
    if (gates == 0) {
      return;
    }
    int a = graph.low(edge);
    int b = graph.high(edge);
    double start = Math.max(clock[a], clock[b]);
    double seconds = gates * model.gateSeconds(edge);
    clock[a] = clock[b] = start;
    occupy(a, seconds);
    occupy(b, seconds);
    depth[a] = depth[b] = Math.max(depth[a], depth[b]) + gates;
    gatesOn[edge] += gates;
  }

  public void pulses(int site, int count) {
    if (count > 0) {
      pulses[site] += count;
      occupy(site, count * model.device().site(site).gateSeconds());
    }
  }

  /** Any operation but a gate or a two-qubit opaque one. */
  public void fence(Operation operation, int[] siteOf) {
    int[] qubits = operation.qubits();
    if (operation.action() == Fence.BARRIER) {
      double latest = 0;
      int deepest = 0;
      for (int qubit : qubits) {
        latest = Math.max(latest, clock[siteOf[qubit]]);
        deepest = Math.max(deepest, depth[siteOf[qubit]]);
      }
      for (int qubit : qubits) {
        clock[siteOf[qubit]] = latest;
        depth[siteOf[qubit]] = deepest;
      }
    } else if (qubits.length == 1) {
      int site = siteOf[qubits[0]];
      double seconds = seconds(operation, model.device().site(site));
      if (operation.action() instanceof Operation.Delay) {
        clock[site] += seconds;
      } else {
        readouts[site] += operation.action() == Fence.MEASURE ? 1 : 0;
        occupy(site, seconds);
      }
    }
  }

  /** How long a fence takes. */
  public static double seconds(Operation fence, Site site) {
    if (fence.action() instanceof Operation.Delay delay) {
      return delay.seconds();
    }
    if (fence.action() == Fence.MEASURE) {
      return site.readoutSeconds();
    }
    return fence.action() == Fence.RESET ? site.resetSeconds() : 0;
  }

  private void occupy(int site, double seconds) {
    clock[site] += seconds;
    busy[site] += seconds;
    used[site] = true;
    inUse[site] = clock[site];
  }

  public double idleSeconds(int site) {
    return Math.max(0, inUse[site] - busy[site]);
  }

  public int pulsesOn(int site) {
    return pulses[site];
  }

  public int readoutsOn(int site) {
    return readouts[site];
  }

  public int gatesOn(int edge) {
    return gatesOn[edge];
  }

  public Estimate estimate(int swaps, int fusedSwaps) {
    double gateLoss = 0;
    int gates = 0;
    for (int edge = 0; edge < gatesOn.length; edge++) {
      gateLoss += gatesOn[edge] * model.gateLoss(edge);
      gates += gatesOn[edge];
    }
    double readout = 0;
    double waiting = 0;
    double seconds = 0;
    int deepest = 0;
    for (int site = 0; site < clock.length; site++) {
      gateLoss += pulses[site] * model.pulseLoss(site);
      readout += readouts[site] * model.readoutLoss(site);
      waiting += idleSeconds(site) * model.waitingRate(site);
      seconds = Math.max(seconds, clock[site]);
      deepest = Math.max(deepest, depth[site]);
    }
    return new Estimate(
        gateLoss, readout, waiting, crosstalk(), swaps, fusedSwaps, gates, deepest, seconds);
  }

  /** A spectator that is disturbed before its first operation no longer starts in |0>. */
  private double crosstalk() {
    double loss = 0;
    for (int edge = 0; edge < gatesOn.length; edge++) {
      for (Leak leak : model.leaksFrom(edge)) {
        loss += used[leak.spectator()] ? gatesOn[edge] * leak.loss() : 0;
      }
    }
    return loss;
  }
}
