package dev.quell.routing.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.device.CouplingGraph;
import dev.quell.routing.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replays a plan against its circuit, using none of the analysis that produced it.
 *
 * <p>It checks that every operation runs once, on the sites that hold its qubits, and on a coupler
 * that exists; that the plan starts and ends where it says; and, with {@link OrderProof}, that the
 * order differs from the source only by commutation. Linear time.
 */
public final class Verifier {
  private final Circuit circuit;
  private final CouplingGraph graph;
  private final boolean resynthesis;
  private final int[] qubitAt;
  private final boolean[] done;
  private final IntList[] history;
  private final List<Matrix> basisChanges = new ArrayList<>();

  private Verifier(Circuit circuit, CouplingGraph graph, boolean resynthesis, int[] start) {
    this.circuit = circuit;
    this.graph = graph;
    this.resynthesis = resynthesis;
    qubitAt = occupants(start, "initial");
    done = new boolean[circuit.operations().size()];
    history = IntList.array(circuit.wireCount());
  }

  /** Throws {@link WrongPlanException} unless the plan is right. */
  public static void verify(
      Circuit circuit,
      CouplingGraph graph,
      int @Nullable [] requiredStart,
      boolean resynthesis,
      Plan plan,
      Runnable checkCancelled) {
    Verifier replay = replay(circuit, graph, requiredStart, resynthesis, plan, checkCancelled);
    new OrderProof(circuit, replay.basisChanges, checkCancelled)
        .check(IntList.toArrays(replay.history));
  }

  /** Checks all but the order, for a plan whose order was verified in stages. */
  public static void verifySteps(
      Circuit circuit, CouplingGraph graph, Plan plan, Runnable checkCancelled) {
    replay(circuit, graph, null, true, plan, checkCancelled);
  }

  private static Verifier replay(
      Circuit circuit,
      CouplingGraph graph,
      int @Nullable [] requiredStart,
      boolean resynthesis,
      Plan plan,
      Runnable checkCancelled) {
    if (requiredStart != null && !Arrays.equals(requiredStart, plan.initialLayout())) {
      throw new WrongPlanException("the initial layout is not the one that was asked for");
    }
    Verifier replay = new Verifier(circuit, graph, resynthesis, plan.initialLayout());
    for (Plan.Step step : plan.steps()) {
      checkCancelled.run();
      replay.step(step);
    }
    for (int index = 0; index < replay.done.length; index++) {
      if (!replay.done[index]) {
        throw new WrongPlanException("operation " + index + " never runs");
      }
    }
    if (!Arrays.equals(replay.qubitAt, replay.occupants(plan.finalLayout(), "final"))) {
      throw new WrongPlanException("the final layout is not where the swaps lead");
    }
    return replay;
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
      run(apply.operation(), sites);
    } else if (step instanceof Plan.FusedSwap fused) {
      run(fused.operation(), sites);
      requireExpansion(fused);
      swap(sites);
    } else if (step instanceof Plan.BasisChange change) {
      if (!resynthesis || sites.length != 1 || qubitAt[sites[0]] < 0) {
        throw new WrongPlanException("no basis change is allowed on " + Arrays.toString(sites));
      }
      history[qubitAt[sites[0]]].add(~basisChanges.size());
      basisChanges.add(Matrix.u(change.theta(), change.phi(), change.lambda()));
    } else {
      swap(sites);
    }
  }

  private void run(int index, int[] sites) {
    if (index < 0 || index >= done.length) {
      throw new WrongPlanException("there is no operation " + index);
    }
    if (done[index]) {
      throw new WrongPlanException("operation " + index + " runs twice");
    }
    done[index] = true;
    Operation operation = circuit.operation(index);
    boolean onItsQubits = sites.length == operation.qubits().length;
    for (int i = 0; onItsQubits && i < sites.length; i++) {
      onItsQubits = qubitAt[sites[i]] == operation.qubits()[i];
    }
    if (!onItsQubits) {
      throw new WrongPlanException("operation " + index + " runs on the wrong qubits");
    }
    if (operation.needsCoupler()) {
      requireCoupler(sites);
    }
    for (int wire : circuit.wires(index)) {
      history[wire].add(index);
    }
  }

  private void requireExpansion(Plan.FusedSwap step) {
    Operation.Action action = circuit.operation(step.operation()).action();
    boolean possible =
        step.fusion() == Fusion.CANCEL_CX
            ? action instanceof Operation.Named
            : step.fusion() == Fusion.RESYNTHESIZE
                && resynthesis
                && action instanceof Operation.Gate gate
                && !gate.isSymbolic();
    if (!possible) {
      throw new WrongPlanException(
          "operation %d cannot be fused by %s".formatted(step.operation(), step.fusion()));
    }
  }

  private void swap(int[] sites) {
    requireCoupler(sites);
    int moved = qubitAt[sites[0]];
    qubitAt[sites[0]] = qubitAt[sites[1]];
    qubitAt[sites[1]] = moved;
  }

  private void requireCoupler(int[] sites) {
    if (sites.length != 2 || graph.edge(sites[0], sites[1]) < 0) {
      throw new WrongPlanException("there is no coupler " + Arrays.toString(sites));
    }
  }
}
