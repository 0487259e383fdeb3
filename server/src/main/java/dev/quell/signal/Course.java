package dev.quell.signal;

import dev.quell.circuit.Operation;
import dev.quell.cost.DriftLoss;
import dev.quell.cost.Effect;
import dev.quell.cost.Event;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.cost.Schedule.Slot;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Site;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A schedule as the steps that paths take through it, from its end to its start.
 *
 * <p>Every error is a Pauli channel, which only shrinks a path. An instruction with error e on
 * dimension d depolarises, for a decay of -ln(1 - e d / (d - 1)); so do crosstalk and readout.
 * Waiting for t costs a Z t / T1, and an X or Y t / T2. A drift by an angle costs an X or Y half
 * its square.
 */
final class Course {
  /** Of a loop's turns only so many are walked, with the noise of all. */
  private static final int MOST_TURNS = 64;

  /** Where a channel leaves nothing, this keeps the sums finite. */
  private static final double MOST_DECAY = 20;

  /** Crosstalk onto a site, with its decay in all turns. */
  private record Hit(double time, double decay) {}

  /** With the steps before its body, and the course's figures outside it. */
  private record Loop(int firstStep, int copies, double scale) {}

  private final Schedule schedule;
  private final LossModel model;
  private final CouplingGraph graph;
  private final StepWriter writer;
  private final List<Queue<Hit>> hits;
  private final double[] drift;

  /** By site, the time up to which its waiting is counted. */
  private final double[] clock;

  /** The sites on which something follows, other than their readout. */
  private final BitSet goesOn = new BitSet();

  private final Deque<Loop> loops = new ArrayDeque<>();
  private final Set<String> unknownGates = new TreeSet<>();

  /** How often what is written now will be walked, and how many runs each walk stands for. */
  private int copies = 1;

  private double scale = 1;

  Course(Schedule schedule, Runnable checkCancelled) {
    this.schedule = schedule;
    model = schedule.model();
    graph = model.device().graph();
    writer = new StepWriter(graph);
    hits = hits();
    drift = DriftLoss.squaresBySlot(schedule);
    clock = new double[graph.size()];
    Arrays.setAll(clock, schedule::inUseFrom);
    for (int site = 0; site < graph.size(); site++) {
      writer.on(site).decay(decay(model.loss(LossModel.READOUT, site), 2));
      writer.on(site).count(0, 0, 1);
    }
    int slot = 0;
    for (Event event : schedule.events()) {
      checkCancelled.run();
      while (slot < event.slots()) {
        addSlot(slot++);
      }
      add(event);
    }
    while (slot < schedule.slots().size()) {
      addSlot(slot++);
    }
    for (int site = 0; site < graph.size(); site++) {
      advance(site, Double.POSITIVE_INFINITY);
      writer.start(site);
    }
  }

  List<Step> steps() {
    return writer.steps();
  }

  Set<String> unknownGates() {
    return unknownGates;
  }

  /** Of the depolarising that has some loss. */
  private static double decay(double loss, double dimension) {
    double strength = -StrictMath.expm1(-loss) * dimension / (dimension - 1);
    return strength >= 1 ? MOST_DECAY : Math.min(MOST_DECAY, -StrictMath.log1p(-strength));
  }

  private List<Queue<Hit>> hits() {
    List<Queue<Hit>> bySite =
        Stream.<Queue<Hit>>generate(
                () -> new PriorityQueue<>(Comparator.comparingDouble(Hit::time)))
            .limit(graph.size())
            .toList();
    for (Slot slot : model.hasLeaks() ? schedule.slots() : List.<Slot>of()) {
      if (slot.edge() == Schedule.NO_EDGE) {
        continue;
      }
      for (LossModel.Leak leak : model.leaksFrom(slot.edge())) {
        for (int gate = 0; gate < slot.gates() && !leak.isDrift(); gate++) {
          double middle = slot.from() + (gate + 0.5) * slot.seconds() / slot.gates();
          double runs = slot.turns().runsBeyond(middle, schedule.inUseFrom(leak.spectator()));
          bySite.get(leak.spectator()).add(new Hit(middle, runs * decay(leak.loss(), 2)));
        }
      }
    }
    return bySite;
  }

  private void addSlot(int index) {
    Slot slot = schedule.slots().get(index);
    int site = slot.site();
    enter(site, slot, 2 * index);
    if (slot.edge() != Schedule.NO_EDGE) {
      enter(graph.high(slot.edge()), slot, 2 * index + 1);
      double gates = Math.max(1, slot.gates());
      writer.pairNoise(slot.edge(), scale * gates * decay(slot.loss() / gates, 4), scale * gates);
    } else if (slot.effect() == Effect.MEASURES) {
      if (goesOn.get(site)) {
        writer.dephase(site);
      }
    } else if (slot.loss() > 0) {
      double pulse = model.loss(LossModel.PULSE, site);
      writer.on(site).decay(scale * decay(slot.loss(), 2));
      writer.on(site).count(pulse > 0 ? scale * slot.loss() / pulse : 0, 0, 0);
    }
    if (slot.effect() == Effect.RESETS) {
      writer.start(site);
    }
  }

  private void enter(int site, Slot slot, int driftAt) {
    if (slot.effect() != Effect.WAITS && slot.effect() != Effect.REPEATS) {
      advance(site, slot.from());
      clock[site] = slot.from() + slot.seconds();
      if (slot.effect() != Effect.MEASURES) {
        goesOn.set(site);
      }
    }
    if (drift.length > 0 && drift[driftAt] > 0) {
      writer.on(site).decay(0, scale * Math.min(MOST_DECAY, drift[driftAt] / 2));
    }
  }

  /** Counts a site's waiting and crosstalk up to a time. Before its first gate, it cannot relax. */
  private void advance(int site, double time) {
    double seconds = scale * (Math.min(time, schedule.inUseUntil(site)) - clock[site]);
    if (seconds > 1e-14) {
      Site own = model.device().site(site);
      writer.on(site).decay(seconds / own.t1(), seconds / Math.min(own.t2(), 2 * own.t1()));
      writer.on(site).count(0, seconds, 0);
    }
    clock[site] = Math.max(clock[site], time);
    Queue<Hit> coming = hits.get(site);
    while (!coming.isEmpty() && coming.element().time <= time) {
      writer.on(site).decay(coming.remove().decay / copies);
    }
  }

  private void add(Event event) {
    if (event instanceof Event.Acts acts) {
      act(acts.action(), acts.sites());
    } else if (event instanceof Event.LoopEnd end) {
      flush(end.sites(), end.time());
      Arrays.stream(end.sites()).forEach(goesOn::set);
      loops.push(new Loop(steps().size(), copies, scale));
      int walked = (int) Math.max(1, Math.min(end.turns(), (double) MOST_TURNS / copies));
      copies *= walked;
      scale *= end.turns() / walked;
    } else if (event instanceof Event.LoopStart start) {
      flush(start.sites(), start.time());
      Loop outside = loops.pop();
      List<Step> body = new ArrayList<>(steps().subList(outside.firstStep, steps().size()));
      for (int turn = 1; turn < copies / outside.copies; turn++) {
        steps().addAll(body);
      }
      copies = outside.copies;
      scale = outside.scale;
      for (int site : start.sites()) {
        clock[site] = Math.max(clock[site], start.time() + start.skipped());
      }
    }
  }

  private void act(Operation.Action action, int[] sites) {
    if (action instanceof Operation.Gate gate) {
      writer.gate(gate, sites);
    } else if (action instanceof Operation.Opaque opaque) {
      Operation.Gate gate = opaque.gate();
      if (gate != null) {
        writer.gate(gate, sites);
      } else if (Effect.ofInstruction(opaque.name()) != Effect.RESETS) {
        unknownGates.add(opaque.name());
        writer.scramble(sites);
      }
    }
  }

  private void flush(int[] sites, double time) {
    for (int site : sites) {
      advance(site, time);
      writer.flush(site);
    }
  }
}
