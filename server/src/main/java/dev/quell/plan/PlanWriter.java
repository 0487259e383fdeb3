package dev.quell.plan;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Node;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Plan.Apply;
import dev.quell.plan.Plan.BasisChange;
import dev.quell.plan.Plan.FusedSwap;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Plan.Swap;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a route out operation by operation.
 *
 * <p>Loose gates keep their order on each qubit and run as late as they can: just before the first
 * node that follows them in the source. So they never come between a block and its fused swap.
 */
public final class PlanWriter {
  private final BlockGraph blocks;
  private final CouplingGraph graph;
  private final Layout layout;
  private final int[] looseWritten;
  private final int[] furthestNode;
  private final List<Step> steps = new ArrayList<>();

  private PlanWriter(BlockGraph blocks, CouplingGraph graph, int[] start) {
    this.blocks = blocks;
    this.graph = graph;
    layout = new Layout(graph, start);
    looseWritten = new int[blocks.qubitCount()];
    furthestNode = Layout.empty(blocks.qubitCount());
  }

  /** The route must place every qubit. */
  public static Plan write(
      BlockGraph blocks, CouplingGraph graph, Route route, Runnable checkCancelled) {
    PlanWriter writer = new PlanWriter(blocks, graph, route.start());
    for (int move = 0; move < route.length(); move++) {
      checkCancelled.run();
      writer.write(route.nodes()[move], route.swaps()[move]);
    }
    for (int operation : blocks.ending()) {
      writer.apply(operation);
    }
    return new Plan(route.start(), writer.layout.sites(), writer.steps);
  }

  private void write(int index, int swap) {
    if (index == NONE) {
      steps.add(new Swap(graph.low(swap), graph.high(swap)));
      layout.swap(swap);
      return;
    }
    Node node = blocks.node(index);
    List<Runnable> undoBasisChanges = new ArrayList<>(0);
    for (int side = 0; side < node.wires().length; side++) {
      int qubit = node.wires()[side];
      if (qubit >= blocks.qubitCount()) {
        continue;
      }
      int reached = furthestNode[qubit];
      if (reached < index) {
        furthestNode[qubit] = index;
        while (looseWritten[qubit] < blocks.commutation().looseBefore(index, side)) {
          apply(blocks.looseGates(qubit)[looseWritten[qubit]++]);
        }
        continue;
      }
      int reachedSide = blocks.first(reached) == qubit ? 0 : 1;
      Matrix change = blocks.commutation().basisChange(index, side, reached, reachedSide);
      if (change != null) {
        double[] angles = change.eulerAngles();
        steps.add(new BasisChange(angles[0], angles[1], angles[2], layout.siteOf(qubit)));
        undoBasisChanges.add(
            () ->
                steps.add(
                    new BasisChange(-angles[0], -angles[2], -angles[1], layout.siteOf(qubit))));
      }
    }
    int[] operations = node.operations();
    for (int i = 0; i < operations.length - 1; i++) {
      apply(operations[i]);
    }
    int last = operations[operations.length - 1];
    if (swap == NONE) {
      apply(last);
    } else {
      steps.add(new FusedSwap(last, node.fusion(), sitesOf(last)));
      layout.swap(swap);
    }
    undoBasisChanges.forEach(Runnable::run);
  }

  private void apply(int operation) {
    steps.add(new Apply(operation, sitesOf(operation)));
  }

  private int[] sitesOf(int operation) {
    int[] qubits = blocks.circuit().operation(operation).qubits();
    int[] sites = new int[qubits.length];
    for (int i = 0; i < sites.length; i++) {
      sites[i] = layout.siteOf(qubits[i]);
    }
    return sites;
  }
}
