package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Translation;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Plan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a plan step by step, and checks that every operation runs once, on the sites that
 * hold its qubits, and on a coupler that exists, and that the plan ends where it says. A body must
 * keep to the sites of its operation, and put every state back before it ends or exits. Linear
 * time.
 */
final class Replay {
  private final Circuit circuit;
  private final CouplingGraph graph;
  private final Translation translation;
  private final int[] qubitAt;

  /** For each site, where its state was when the whole plan began. */
  private final int[] origin;

  /** The origins when the innermost loop began, if this is inside one. */
  private final int @Nullable [] loopOrigin;

  private final Runnable checkCancelled;
  private final Checklist checklist;
  private final History history;

  private Replay(
      Circuit circuit,
      CouplingGraph graph,
      Translation translation,
      int[] start,
      Runnable checkCancelled) {
    this.circuit = circuit;
    this.graph = graph;
    this.translation = translation;
    this.checkCancelled = checkCancelled;
    qubitAt = occupants(start, "initial");
    origin = IntStream.range(0, graph.size()).toArray();
    loopOrigin = null;
    checklist = new Checklist(circuit);
    history = new History(circuit);
  }

  /** For a body that begins where the outer replay stands. */
  private Replay(Circuit body, Replay outer, boolean loop) {
    circuit = body;
    graph = outer.graph;
    translation = outer.translation;
    checkCancelled = outer.checkCancelled;
    qubitAt = outer.qubitAt.clone();
    origin = outer.origin.clone();
    loopOrigin = loop ? outer.origin : outer.loopOrigin;
    checklist = new Checklist(circuit);
    history = new History(circuit);
  }

  void proveOrder() {
    history.proveOrder(translation.keepOrder(), checkCancelled);
  }

  /** Checks all but the order of the top level. */
  static Replay of(
      Circuit circuit,
      CouplingGraph graph,
      Translation translation,
      Plan plan,
      Runnable checkCancelled) {

    Replay replay = new Replay(circuit, graph, translation, plan.initialLayout(), checkCancelled);
    replay.runAll(plan.steps());
    if (!Arrays.equals(replay.qubitAt, replay.occupants(plan.finalLayout(), "final"))) {
      throw new WrongPlanException("the final layout is not where the swaps lead");
    }
    return replay;
  }

  private void runAll(List<Plan.Step> steps) {
    for (Plan.Step step : steps) {
      checkCancelled.run();
      step(step);
    }
    checklist.requireAll();
  }

  private int[] occupants(int[] layout, String which) {
    if (layout.length != circuit.qubitCount()) {
      throw new WrongPlanException("the " + which + " layout has the wrong length");
    }
    int[] occupants = new int[graph.size()];
    Arrays.fill(occupants, -1);
    for (int qubit = 0; qubit < layout.length; qubit++) {
      int site = layout[qubit];
      if (site < 0 || site >= occupants.length || occupants[site] >= 0) {
        throw new WrongPlanException(
            "the %s layout gives qubit %d no site of its own".formatted(which, qubit));
      }
      occupants[site] = qubit;
    }
    return occupants;
  }

  private void step(Plan.Step step) {
    int[] sites = step.sites();
    for (int site : sites) {
      if (site < 0 || site >= qubitAt.length) {
        throw new WrongPlanException("there is no site " + site);
      }
    }
    if (step instanceof Plan.Apply apply) {
      Operation.Action action = run(apply.operation(), sites, false).action();
      if (action == Operation.Fence.EXIT && !Arrays.equals(origin, loopOrigin)) {
        throw new WrongPlanException(
            "an exit leaves its loop in another layout than it began with");
      }
    } else if (step instanceof Plan.Flow flow) {
      replayBodies((ControlFlow) run(flow.operation(), sites, true).action(), flow);
    } else if (step instanceof Plan.FusedSwap fused) {
      run(fused.operation(), sites, false);
      requireExpansion(fused);
      swap(sites);
    } else if (step instanceof Plan.BasisChange change) {
      if (!translation.resynthesis() || sites.length != 1 || qubitAt[sites[0]] < 0) {
        throw new WrongPlanException("no basis change is allowed on " + Arrays.toString(sites));
      }
      history.add(change, qubitAt[sites[0]]);
    } else if (step instanceof Plan.Rewrite rewrite) {
      rewrite(rewrite);
    } else if (step instanceof Plan.Swap) {
      swap(sites);
    } else {
      throw new WrongPlanException("cannot replay " + step.getClass().getSimpleName());
    }
  }

  private void replayBodies(ControlFlow flow, Plan.Flow step) {
    if (step.bodies().size() != flow.bodies().size()) {
      throw new WrongPlanException("operation " + step.operation() + " has the wrong bodies");
    }
    BitSet held = new BitSet();
    IntStream.of(step.sites()).forEach(held::set);
    for (int i = 0; i < step.bodies().size(); i++) {
      List<Plan.Step> steps = step.bodies().get(i);
      boolean mayRewrite = translation.rewritesBodies() && !flow.selfContained();
      if (!mayRewrite && steps.stream().anyMatch(Plan.Rewrite.class::isInstance)) {
        throw new WrongPlanException("a body of operation " + step.operation() + " is rewritten");
      }
      Replay body = new Replay(flow.bodies().get(i).circuit(), this, flow.loop());
      body.runAll(steps);
      body.proveOrder();
      if (!steps.stream().flatMapToInt(inner -> IntStream.of(inner.sites())).allMatch(held::get)) {
        throw new WrongPlanException(
            "a body of operation " + step.operation() + " leaves its sites");
      }
      boolean exits =
          !steps.isEmpty()
              && steps.get(steps.size() - 1) instanceof Plan.Apply last
              && body.circuit.operation(last.operation()).action() == Operation.Fence.EXIT;
      if (!exits && !Arrays.equals(body.origin, origin)) {
        throw new WrongPlanException(
            "a body of operation " + step.operation() + " ends in another layout");
      }
    }
  }

  private void rewrite(Plan.Rewrite step) {
    int[] sites = step.sites();
    if (!Arrays.equals(
            IntStream.of(sites).sorted().distinct().toArray(),
            IntStream.of(step.exits()).sorted().toArray())
        || sites.length != step.exits().length) {
      throw new WrongPlanException("a rewrite does not end on the sites that it began on");
    }
    for (int index : step.operations()) {
      take(index);
    }
    step.gates().stream()
        .filter(gate -> gate.sites().length > 1)
        .forEach(gate -> requireCoupler(gate.sites()));
    Map<Integer, Integer> siteOf = new HashMap<>();
    IntStream.of(sites).forEach(site -> siteOf.put(qubitAt[site], site));
    RewriteProof.check(circuit, step, siteOf, checkCancelled);
    for (int[] bySite : List.of(qubitAt, origin)) {
      int[] moving = IntStream.of(sites).map(site -> bySite[site]).toArray();
      IntStream.range(0, sites.length).forEach(i -> bySite[step.exits()[i]] = moving[i]);
    }
  }

  /** Notes that an operation runs now. */
  private Operation take(int index) {
    Operation operation = checklist.take(index);
    history.add(index);
    return operation;
  }

  private Operation run(int index, int[] sites, boolean withBodies) {
    Operation operation = take(index);
    if (withBodies != operation.action() instanceof ControlFlow) {
      throw new WrongPlanException("operation " + index + " is in the wrong kind of step");
    }
    int count = operation.qubits().length;
    boolean onItsQubits = withBodies ? sites.length >= count : sites.length == count;
    for (int i = 0; onItsQubits && i < count; i++) {
      onItsQubits = qubitAt[sites[i]] == operation.qubits()[i];
    }
    if (!onItsQubits) {
      throw new WrongPlanException("operation " + index + " runs on the wrong qubits");
    }
    if (operation.needsCoupler()) {
      requireCoupler(sites);
    }
    return operation;
  }

  private void requireExpansion(Plan.FusedSwap step) {
    Operation.Action action = circuit.operation(step.operation()).action();
    boolean possible =
        step.fusion() == Fusion.CANCEL_CX
            ? action instanceof Operation.Named
            : step.fusion() == Fusion.RESYNTHESIZE
                && translation.resynthesis()
                && action instanceof Operation.Gate gate
                && !gate.isSymbolic();
    if (!possible) {
      throw new WrongPlanException(
          "operation %d cannot be fused by %s".formatted(step.operation(), step.fusion()));
    }
  }

  private void swap(int[] sites) {
    requireCoupler(sites);
    for (int[] bySite : List.of(qubitAt, origin)) {
      int moved = bySite[sites[0]];
      bySite[sites[0]] = bySite[sites[1]];
      bySite[sites[1]] = moved;
    }
  }

  private void requireCoupler(int[] sites) {
    if (sites.length != 2 || graph.edge(sites[0], sites[1]) < 0) {
      throw new WrongPlanException("there is no coupler " + Arrays.toString(sites));
    }
  }
}
