package dev.quell.cost;

import dev.quell.circuit.Operation;
import dev.quell.device.Coupler;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
public final class Schedule implements Usage {
  /** The edge of a slot that is on none. */
  public static final int NO_EDGE = -1;

  /** A gap of fewer seconds is an error of rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * One instruction, several of a kind in a row, or a wait. Only a device with idle errors has
   * slots for waits.
   *
   * @param loss of the instructions themselves, for one run
   * @param site the lower one, if it is on an edge
   * @param gates how many two-qubit gates run on {@code edge}
   * @param from when it ends, in the last turn of the loops around it
   * @param place only for a wait
   */
  public record Slot(
      Effect effect,
      double loss,
      int site,
      int edge,
      int gates,
      double from,
      double seconds,
      Turns turns,
      @Nullable Wait place) {}

  private final LossModel model;
  private final CouplingGraph graph;
  private final List<Slot> slots = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private final boolean keepsEvents;
  private final double[] clock;

  /** Infinite for a site that is not in use. */
  private final double[] inUseFrom;

  private final double[] inUseUntil;
  private final double[] busy;
  private final int[] latestSlot;
  private final double[] depth;
  private final double[] gatesOn;
  private final SiteUse siteUse;
  private final Waits waits;
  private final boolean holdsWaits;
  private final Effect plannedGate;
  private Turns turns = Turns.ONCE;

  /** By classical bit of the body at hand, when control flow first reads it. */
  private Map<Integer, Double> readAt = new HashMap<>();

  public Schedule(LossModel model) {
    this(model, false);
  }

  /** Only the forecast of a signal needs {@link #events}. */
  public Schedule(LossModel model, boolean keepsEvents) {
    this.model = model;
    this.keepsEvents = keepsEvents;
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
    waits = new Waits(graph.size());
    holdsWaits = model.device().idleErrors().any();
    // In a plan, one-qubit gates are taken to follow every two-qubit gate.
    boolean echoes = Effect.ofInstruction(model.device().mainGate()) == Effect.ECHOES;
    plannedGate = echoes ? Effect.ECHOES : Effect.TURNS;
  }

  /** Two-qubit gates in a row, {@code second} of which are the device's second gate. */
  public void nativeGates(int edge, int gates, int second) {
    if (gates > 0) {
      int main = gates - second;
      drive(
          plannedGate,
          main * model.gateLoss(edge) + second * model.secondGateLoss(edge),
          edge,
          gates,
          main * model.gateSeconds(edge) + second * model.secondGateSeconds(edge));
    }
  }

  /** One main gate without the pulses around it, for a circuit that spells those out. */
  public void bareGate(int edge) {
    Coupler coupler = model.device().coupler(edge);
    Effect effect = Effect.ofInstruction(model.device().mainGate());
    drive(effect, LossModel.loss(coupler.error()), edge, 1, coupler.seconds());
  }

  /** A run of one-qubit gates, which puts its site in use even if it takes no pulse. */
  public void pulses(int site, int count) {
    onOneSite(count == 0 ? Effect.KEEPS : Effect.TURNS, LossModel.PULSE, site, count);
  }

  /** One gate of a compiled circuit. */
  public void bareGate(Operation.Gate gate, int site) {
    Effect effect = Effect.of(gate);
    onOneSite(effect, LossModel.PULSE, site, effect == Effect.KEEPS ? 0 : 1);
  }

  /** Says what a gate does, once its slots are fed. */
  public void acts(Operation.Action action, int[] sites) {
    if (keepsEvents) {
      events.add(new Event.Acts(slots.size(), action, sites));
    }
  }

  public void readout(int site) {
    onOneSite(Effect.MEASURES, LossModel.READOUT, site, 1);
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
      delay(sites[0], delay.seconds());
    } else if (operation.isBarrier() || operation.isControlFlow()) {
      align(sites, 0);
      noteReads(operation, sites);
    } else if (sites.length > 0) {
      if (operation.isMeasurement() && !readAt.isEmpty()) {
        double latest = firstRead(operation);
        IntStream.of(sites).forEach(site -> waitUntil(site, latest));
      }
      instruction(operation, sites);
      if (!operation.isMeasurement()) {
        acts(operation.action(), sites);
      }
    }
  }

  /** Control flow, for each of whose bodies {@code bodies} calls {@link #repeat}. */
  public void controlFlow(Operation operation, int[] sites, Runnable bodies) {
    align(sites, operation.writesClbits() ? firstRead(operation) : 0);
    Map<Integer, Double> outer = readAt;
    bodies.run();
    readAt = outer;
    noteReads(operation, sites);
    if (operation.clbits().length > 0) {
      waits.unknownTime(most(clock, sites));
    }
  }

  /** Whatever {@code body} feeds runs this many times in a row, between barriers on the sites. */
  public void repeat(int[] sites, double count, Runnable body) {
    if (count == 0) {
      return;
    }
    Turns outer = turns;
    markLoop(sites, count, 0);
    int before = slots.size();
    double begin = most(clock, sites);
    double layers = most(depth, sites);
    turns = outer.inside(count, begin);
    boolean isNoted = keepsEvents && count > 1;
    if (isNoted) {
      events.add(new Event.LoopEnd(slots.size(), sites, begin, turns.count()));
    }
    readAt = new HashMap<>();
    body.run();
    align(sites, 0);
    double period = most(clock, sites) - begin;
    double further = turns.count() - 1;
    turns.close(period);
    if (isNoted) {
      events.add(new Event.LoopStart(slots.size(), sites, begin + period, further * period));
    }
    markLoop(sites, count, further * period);
    turns = outer;
    for (int site : sites) {
      clock[site] += further * period;
      waits.synced(site, clock[site]);
      inUseUntil[site] += latestSlot[site] > before ? further * period : 0;
      depth[site] += further * (depth[site] - layers);
    }
  }

  private void markLoop(int[] sites, double count, double seconds) {
    for (int i = 0; holdsWaits && count > 1 && i < sites.length; i++) {
      add(Effect.REPEATS, 0, sites[i], seconds, null);
    }
  }

  private double firstRead(Operation writer) {
    return IntStream.of(writer.clbits())
        .mapToDouble(bit -> readAt.getOrDefault(bit, 0.0))
        .max()
        .orElse(0);
  }

  private void noteReads(Operation reader, int[] sites) {
    double time = most(clock, sites);
    for (int clbit : reader.clbits()) {
      readAt.merge(clbit, time, Math::max);
    }
  }

  private void instruction(Operation operation, int[] sites) {
    Effect effect = Effect.ofFence(operation);
    if (sites.length == 1) {
      int kind = model.kindOf(operation);
      onOneSite(
          effect, Math.max(kind, LossModel.PULSE), sites[0], kind < 0 ? 0 : operation.times());
      return;
    }
    Instruction instruction = model.device().instruction(operation.instruction());
    Place place = instruction == null ? null : instruction.at(sites);
    double seconds = place == null ? 0 : place.seconds();
    double loss = LossModel.loss(place == null ? 1 : place.error());
    if (sites.length == 2) {
      int gates = place == null ? 1 : place.gates();
      drive(effect, loss, graph.edge(sites[0], sites[1]), gates, seconds);
      return;
    }
    align(sites, 0);
    for (int site : sites) {
      add(effect, site == sites[0] ? loss : 0, site, seconds, null);
      occupy(site, seconds);
    }
  }

  private void onOneSite(Effect effect, int kind, int site, int count) {
    double seconds = count * model.seconds(kind, site);
    add(effect, count * model.loss(kind, site), site, seconds, null);
    siteUse.add(kind, site, count * turns.runs());
    occupy(site, seconds);
  }

  private void add(Effect effect, double loss, int site, double seconds, @Nullable Wait place) {
    slots.add(new Slot(effect, loss, site, NO_EDGE, 0, clock[site], seconds, turns, place));
  }

  private void drive(Effect effect, double loss, int edge, int gates, double seconds) {
    int a = graph.low(edge);
    int b = graph.high(edge);
    double end = Math.max(clock[a], clock[b]);
    meet(a, end, seconds);
    meet(b, end, seconds);
    slots.add(new Slot(effect, loss, a, edge, gates, end, seconds, turns, null));
    occupy(a, seconds);
    occupy(b, seconds);
    depth[a] = depth[b] = Math.max(depth[a], depth[b]) + gates;
    gatesOn[edge] += gates * turns.runs();
  }

  /** A barrier that comes no later than some time. */
  private void align(int[] sites, double time) {
    double latest = Math.max(time, most(clock, sites));
    double deepest = most(depth, sites);
    for (int site : sites) {
      meet(site, latest, 0);
      depth[site] = deepest;
    }
  }

  /** For something on several sites, which ends at a time. */
  private void meet(int site, double end, double seconds) {
    waitUntil(site, end);
    if (holdsWaits) {
      waits.synced(site, end + seconds);
    }
  }

  private void waitUntil(int site, double time) {
    if (time > clock[site] + ROUNDING && holdsWait(site)) {
      add(Effect.WAITS, 0, site, time - clock[site], waits.ofGap(site));
    }
    clock[site] = Math.max(clock[site], time);
  }

  private void delay(int site, double seconds) {
    if (seconds == 0) {
      waits.stretch(site, clock[site]);
    } else if (holdsWait(site)) {
      add(Effect.WAITS, 0, site, seconds, waits.ofDelay(site));
    }
    clock[site] += seconds;
  }

  /** After its last instruction, a site has nothing to lose. */
  private boolean holdsWait(int site) {
    return holdsWaits && inUseFrom[site] < Double.POSITIVE_INFINITY;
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

  /** None unless it keeps them. Not to be written to. */
  public List<Event> events() {
    return events;
  }

  /** When a site's first instruction begins. */
  public double inUseUntil(int site) {
    return inUseUntil[site];
  }

  /** When a site's last instruction ends; infinite if it has none. */
  public double inUseFrom(int site) {
    return inUseFrom[site];
  }

  /** Between a site's first instruction and its last. */
  @Override
  public double idleSeconds(int site) {
    return Math.max(0, inUseUntil[site] - inUseFrom[site] - busy[site]);
  }

  @Override
  public SiteUse siteUse() {
    return siteUse;
  }

  @Override
  public double gatesOn(int edge) {
    return gatesOn[edge];
  }

  public Waits waits() {
    return waits;
  }

  /** From the first operation to the last. */
  public double seconds() {
    return DoubleStream.of(clock).max().orElse(0);
  }

  /** Swaps are counted by the caller, since here they are gates like any other. */
  public Estimate estimate(double swaps, double fusedSwaps) {
    return Estimate.of(
        Arrays.stream(LossPart.values()).mapToDouble(part -> part.of(this)).toArray(),
        swaps,
        fusedSwaps,
        DoubleStream.of(gatesOn).sum(),
        DoubleStream.of(depth).max().orElse(0),
        seconds());
  }
}
