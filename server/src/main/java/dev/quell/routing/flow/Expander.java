package dev.quell.routing.flow;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.device.Hops;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns an outline's plan into its source's, routing each body where it comes to run. */
public final class Expander {
  private static final int OUTSIDE_LOOPS = -1;

  private final Device device;
  private final int[] usedQubits;
  private final Hops workingHops;
  private final BodySearch search;
  private final StopCondition stop;

  /** Routes a circuit without control flow from a given layout. */
  public interface BodySearch {
    /** With a {@code room}, it keeps to those sites and to the order of the gates. */
    Plan route(Circuit body, int[] entry, @Nullable BitSet room);
  }

  public Expander(Device device, Circuit whole, BodySearch search, StopCondition stop) {
    usedQubits = whole.usedQubits().stream().toArray();
    this.device = device;
    workingHops = new Hops(device.graph(), edge -> !device.coupler(edge).isDead());
    this.search = search;
    this.stop = stop;
  }

  public Plan expand(Outline outline, Plan plan) {
    SwapTrail trail = new SwapTrail(device, plan.initialLayout());
    return new Plan(
        plan.initialLayout(),
        plan.finalLayout(),
        expand(outline, plan.steps(), trail, OUTSIDE_LOOPS));
  }

  /** {@code loopMark} is the trail's mark where the innermost loop began. */
  private List<Step> expand(Outline outline, List<Step> planned, SwapTrail trail, int loopMark) {
    Map<Integer, Integer> chosen = bestMoments(outline, planned, trail);
    List<Step> steps = new ArrayList<>();
    for (Step step : planned) {
      stop.checkCancelled();
      trail.follow(step);
      if (step instanceof Plan.FusedSwap fused) {
        steps.add(
            new Plan.FusedSwap(outline.origin(fused.operation()), fused.fusion(), step.sites()));
      } else if (step instanceof Plan.Apply apply) {
        int origin = outline.origin(apply.operation());
        Operation operation = outline.source().operation(origin);
        if (!operation.isControlFlow()) {
          steps.add(new Plan.Apply(origin, step.sites()));
        } else if (operation.action() == Fence.EXIT) {
          addExit(steps, origin, operation, trail, loopMark);
        } else if (chosen.computeIfAbsent(origin, withoutPairs -> apply.operation())
            == apply.operation()) {
          steps.add(withBodies(origin, operation, trail, loopMark));
        }
      } else {
        steps.add(step);
      }
    }
    return steps;
  }

  /** For each piece of control flow, the stand-in at which its pairs are closest. */
  private static Map<Integer, Integer> bestMoments(
      Outline outline, List<Step> planned, SwapTrail trail) {
    Map<Integer, Integer> chosen = new HashMap<>();
    Map<Integer, Long> least = new HashMap<>();
    int mark = trail.mark();
    for (Step step : planned) {
      trail.follow(step);
      if (step instanceof Plan.Apply apply
          && outline.circuit().operation(apply.operation()).action()
              instanceof Operation.BodyPair) {
        int origin = outline.origin(apply.operation());
        long apart =
            outline.pairs(origin).entrySet().stream()
                .mapToLong(
                    p -> (long) p.getValue() * trail.hops(p.getKey().low(), p.getKey().high()))
                .sum();
        if (apart < least.getOrDefault(origin, Long.MAX_VALUE)) {
          least.put(origin, apart);
          chosen.put(origin, apply.operation());
        }
      }
    }
    trail.rewind(mark);
    return chosen;
  }

  /** What follows an exit never runs, but is still planned from the layout before it. */
  private static void addExit(
      List<Step> steps, int origin, Operation exit, SwapTrail trail, int loopMark) {
    int mark = trail.mark();
    List<Step> back = new ArrayList<>(trail.wayBack(loopMark, site -> true));
    back.forEach(trail::follow);
    steps.addAll(back);
    steps.add(new Plan.Apply(origin, trail.sitesOf(exit.qubits())));
    Collections.reverse(back);
    steps.addAll(back);
    trail.rewind(mark);
  }

  private Step withBodies(int origin, Operation operation, SwapTrail trail, int loopMark) {
    ControlFlow flow = (ControlFlow) operation.action();
    List<List<Step>> bodies = new ArrayList<>();
    for (Body body : flow.bodies()) {
      BitSet room = null;
      if (flow.selfContained()) {
        List<int[]> choices = List.of(trail.sitesOf(operation.qubits()), trail.sitesOf(usedQubits));
        room = SelfContained.room(device, body.circuit(), layout(body.circuit(), trail), choices);
      }
      bodies.add(route(body.circuit(), trail, flow.loop() ? trail.mark() : loopMark, room));
    }
    return Plan.Flow.around(origin, bodies, trail.sitesOf(operation.qubits()));
  }

  private static int[] layout(Circuit body, SwapTrail trail) {
    return trail.sitesOf(IntStream.range(0, body.qubitCount()).toArray());
  }

  private List<Step> route(Circuit body, SwapTrail trail, int loopMark, @Nullable BitSet room) {
    int mark = trail.mark();
    Outline outline = Outline.withFirstPair(body);
    int[] entry = layout(body, trail);
    List<Step> inPlace = new ArrayList<>();
    boolean fits = true;
    for (Operation operation : outline.circuit().operations()) {
      int[] sites = trail.sitesOf(operation.qubits());
      inPlace.add(new Plan.Apply(inPlace.size(), sites));
      fits &= !operation.needsCoupler() || isWorkingCoupler(sites);
      fits &= device.offers(operation.instruction(), sites);
    }
    List<Step> planned =
        fits
            ? inPlace
            : room == null && stop.outOfTime()
                ? alongShortestPaths(outline.circuit(), entry)
                : null;
    planned = planned != null ? planned : search.route(outline.circuit(), entry, room).steps();
    List<Step> steps = expand(outline, planned, trail, loopMark);
    steps.addAll(trail.wayBack(mark, site -> room == null || room.get(site)));
    trail.rewind(mark);
    if (room != null && !fits) {
      steps = SelfContained.withSwapsInside(device, body, entry, steps);
    }
    int end = steps.size();
    while (end > 0 && steps.get(end - 1) instanceof Plan.Swap) {
      end--;
    }
    boolean endsWithExit =
        end > 0
            && steps.get(end - 1) instanceof Plan.Apply last
            && body.operation(last.operation()).action() == Fence.EXIT;
    return endsWithExit ? steps.subList(0, end) : steps;
  }

  /**
   * Without a search, for when time is up; null if it takes more than paths of working couplers.
   */
  private @Nullable List<Step> alongShortestPaths(Circuit body, int[] entry) {
    CouplingGraph graph = device.graph();
    Layout layout = new Layout(graph, entry);
    List<Step> steps = new ArrayList<>();
    for (int index = 0; index < body.operations().size(); index++) {
      Operation operation = body.operation(index);
      int[] qubits = operation.qubits();
      while (operation.needsCoupler()
          && workingHops.between(layout.siteOf(qubits[1]), layout.siteOf(qubits[0])) > 1) {
        int from = layout.siteOf(qubits[0]);
        int goal = layout.siteOf(qubits[1]);
        int next =
            IntStream.of(graph.neighbours(from))
                .filter(
                    site ->
                        isWorkingCoupler(from, site)
                            && workingHops.between(goal, site) < workingHops.between(goal, from))
                .findFirst()
                .orElse(NONE);
        if (next == NONE) {
          return null;
        }
        steps.add(new Plan.Swap(from, next));
        layout.exchange(from, next);
      }
      int[] sites = IntStream.of(qubits).map(layout::siteOf).toArray();
      if (!device.offers(operation.instruction(), sites)) {
        return null;
      }
      steps.add(new Plan.Apply(index, sites));
    }
    return steps;
  }

  private boolean isWorkingCoupler(int... sites) {
    int edge = device.graph().edge(sites[0], sites[1]);
    return edge >= 0 && !device.coupler(edge).isDead();
  }
}
