package dev.quell.pricing;

import dev.quell.circuit.GateCount;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Node;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Gate;
import dev.quell.circuit.Translation;
import dev.quell.cost.Schedule;
import dev.quell.device.Device;
import dev.quell.plan.PulseCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * For a plan that a client has yet to translate into the device's gates.
 *
 * <p>Method: if the client resynthesises, each run of bound gates on one coupler costs what its
 * product does. Any other gate costs its own translation. One-qubit gates count only in a run that
 * no two-qubit gate follows, since each of those carries a typical number of pulses.
 */
final class Translated implements Lowering {
  /** Of a site whose one-qubit gates a later two-qubit gate pays for. */
  private static final int COVERED = Integer.MAX_VALUE;

  private record Placed(Gate gate, int[] sites) {}

  /** Gates on one coupler, from the last to the first. */
  private static final class Run {
    final int[] sites;
    final List<Placed> gates = new ArrayList<>(4);

    Run(int[] sites) {
      this.sites = sites;
    }
  }

  private final Schedule schedule;
  private final Device device;
  private final Translation translation;
  private final SplittableRandom noSymbols = new SplittableRandom(0);
  private final @Nullable Run[] open;
  private final int[] pulses;

  /** Most runs are one gate without an angle, and the matrices take most of the time. */
  private final Map<String, GateCount> lone = new HashMap<>();

  Translated(Schedule schedule, Translation translation) {
    this.schedule = schedule;
    this.translation = translation;
    device = schedule.model().device();
    open = new Run[device.size()];
    pulses = new int[device.size()];
    lone.put(Pricer.SWAP.gate().name(), GateCount.of(translation.swapGates()));
  }

  @Override
  public void gate(Gate gate, int[] sites) {
    boolean merges = translation.resynthesis() && !gate.isSymbolic();
    Run run = open[sites[0]];
    if (merges && run != null && run == open[sites[sites.length - 1]]) {
      run.gates.add(new Placed(gate, sites));
      return;
    }
    close(sites);
    if (sites.length == 1) {
      onOneSite(gate, sites[0]);
      schedule.acts(gate, sites);
    } else if (merges) {
      open[sites[0]] = open[sites[1]] = new Run(sites);
      gate(gate, sites);
    } else {
      onCoupler(translation.translated(gate), sites);
      schedule.acts(gate, sites);
    }
  }

  @Override
  public void fusedSwap(Gate gate, Fusion fusion, int[] sites) {
    if (fusion == Fusion.CANCEL_CX && gate instanceof Operation.Named named) {
      close(sites);
      onCoupler(translation.withCancelledCx(named.gate()), sites);
      schedule.acts(Pricer.SWAP, sites);
      schedule.acts(gate, sites);
    } else {
      gate(Pricer.SWAP, sites);
      gate(gate, sites);
    }
  }

  @Override
  public void basisChange(Gate gate, int[] sites) {
    schedule.pulses(sites[0], 1);
    Run run = open[sites[0]];
    if (run != null) {
      run.gates.add(new Placed(gate, sites));
    } else {
      schedule.acts(gate, sites);
    }
  }

  @Override
  public void finish(int[] sites) {
    close(sites);
    for (int site : sites) {
      pulses[site] = 0;
    }
  }

  @Override
  public void fence(Operation operation, int[] sites) {
    finish(sites);
    if (operation.needsCoupler() && operation.instruction() == null) {
      onCoupler(GateCount.of(Node.SWAP_GATES), sites);
      schedule.acts(operation.action(), sites);
    } else {
      schedule.fenceOn(operation, sites);
    }
  }

  private void onOneSite(Gate gate, int site) {
    if (pulses[site] < PulseCounts.MOST_PER_RUN) {
      int count = gate.needsPulse() ? 1 : 0;
      pulses[site] += count;
      schedule.pulses(site, count);
    }
  }

  private void onCoupler(GateCount count, int[] sites) {
    int edge = device.graph().edge(sites[0], sites[1]);
    if (count.second() > 0 && device.coupler(edge).usesSecond()) {
      schedule.nativeGates(edge, count.total(), count.second());
    } else {
      schedule.nativeGates(edge, count.mainOnly(), 0);
    }
    pulses[sites[0]] = pulses[sites[1]] = COVERED;
  }

  private void close(int[] sites) {
    for (int site : sites) {
      Run run = open[site];
      if (run != null) {
        open[run.sites[0]] = open[run.sites[1]] = null;
        onCoupler(gatesOf(run), run.sites);
        for (Placed placed : run.gates) {
          schedule.acts(placed.gate, placed.sites);
        }
      }
    }
  }

  private GateCount gatesOf(Run run) {
    int count = run.gates.size();
    while (run.gates.get(count - 1).sites.length == 1) {
      count--;
    }
    List<Placed> core = run.gates.subList(0, count);
    return count == 1 && core.get(0).gate instanceof Operation.Named g && g.angles().length == 0
        ? lone.computeIfAbsent(g.gate().name(), name -> synthesised(core, run.sites[0]))
        : synthesised(core, run.sites[0]);
  }

  private GateCount synthesised(List<Placed> lastFirst, int firstSite) {
    Matrix product = lastFirst.get(0).gate.matrix(noSymbols);
    Matrix[] between = {Matrix.IDENTITY, Matrix.IDENTITY};
    for (Placed earlier : lastFirst.subList(1, lastFirst.size())) {
      Matrix gate = earlier.gate.matrix(noSymbols);
      int side = earlier.sites[0] == firstSite ? 0 : 1;
      if (gate.size() == 2) {
        between[side] = between[side].times(gate);
      } else {
        product = product.times(Matrix.pair(between[0], between[1]));
        product = product.times(side == 0 ? gate : gate.flipped());
        Arrays.fill(between, Matrix.IDENTITY);
      }
    }
    return translation.synthesised(product);
  }
}
