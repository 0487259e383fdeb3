package dev.quell.routing.flow;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.device.Hops;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * What a self-contained body needs beyond other bodies. Twirling dresses a box with one-qubit gates
 * at one end and passes Paulis through all the rest, so no rotation may come between its swaps. It
 * also twirls every site that the box borrows, which only a site with a qubit can later undo.
 */
final class SelfContained {
  private SelfContained() {}

  /**
   * The first of some sets of sites whose couplers connect all of a body's pairs, else all sites.
   */
  static BitSet room(Device device, Circuit body, int[] entry, List<int[]> choices) {
    CouplingGraph graph = device.graph();
    BitSet room = new BitSet();
    for (int[] sites : choices) {
      IntStream.of(sites).forEach(room::set);
      Hops hops =
          new Hops(
              graph,
              e ->
                  room.get(graph.low(e)) && room.get(graph.high(e)) && !device.coupler(e).isDead());
      if (!body.anywhere(
          op ->
              op.needsCoupler()
                  && hops.between(entry[op.qubits()[0]], entry[op.qubits()[1]])
                      == Hops.UNREACHABLE)) {
        return room;
      }
    }
    room.set(0, graph.size());
    return room;
  }

  /** Moves each qubit's opening gates before all swaps, and its closing operations after them. */
  static List<Step> withSwapsInside(Device device, Circuit body, int[] entry, List<Step> steps) {
    if (body.hasControlFlow()) {
      return steps;
    }
    int count = body.operations().size();
    BitSet opening = new BitSet();
    BitSet blocked = new BitSet();
    for (int index = 0; index < count; index++) {
      markIfOutermost(
          body, index, body.operation(index).action() instanceof Operation.Gate, opening, blocked);
    }
    BitSet closing = new BitSet();
    blocked.clear();
    for (int index = count - 1; index >= 0; index--) {
      Operation operation = body.operation(index);
      boolean fits = device.offers(operation.instruction(), sitesOf(operation, entry));
      markIfOutermost(body, index, fits && !opening.get(index), closing, blocked);
    }
    List<Step> moved = new ArrayList<>();
    IntConsumer runAtEntry =
        index -> moved.add(new Plan.Apply(index, sitesOf(body.operation(index), entry)));
    opening.stream().forEach(runAtEntry);
    steps.stream()
        .filter(
            step ->
                !(step instanceof Plan.Apply apply
                    && (opening.get(apply.operation()) || closing.get(apply.operation()))))
        .forEach(moved::add);
    closing.stream().forEach(runAtEntry);
    return moved;
  }

  private static void markIfOutermost(
      Circuit body, int index, boolean eligible, BitSet marked, BitSet blocked) {
    int[] wires = body.wires(index);
    if (eligible
        && body.operation(index).qubits().length == 1
        && IntStream.of(wires).noneMatch(blocked::get)) {
      marked.set(index);
    } else {
      IntStream.of(wires).forEach(blocked::set);
    }
  }

  private static int[] sitesOf(Operation operation, int[] entry) {
    return IntStream.of(operation.qubits()).map(qubit -> entry[qubit]).toArray();
  }
}
