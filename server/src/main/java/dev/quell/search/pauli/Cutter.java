package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.device.CouplingGraph;
import dev.quell.search.pauli.Program.Piece;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a circuit into runs of gates, with the operations that must be kept between them.
 *
 * <p>Each gate joins the earliest run that the fences before it allow, and a fence that no
 * two-qubit gate waits for comes after the last run. Linear time.
 */
final class Cutter {
  private Cutter() {}

  /** The circuit must have a two-qubit gate. */
  static List<Piece> cut(Circuit circuit, CouplingGraph interactions) {
    BitSet awaited = circuit.awaitedBy(Operation::needsCoupler);
    List<IntList> gates = new ArrayList<>();
    List<IntList> kept = new ArrayList<>();
    IntList ending = new IntList();
    BitSet wiresEnded = new BitSet();
    int[] level = new int[circuit.wireCount()];
    for (int index = 0; index < circuit.operations().size(); index++) {
      int[] wires = circuit.wires(index);
      boolean inRun = circuit.operation(index).hasRotations() && interactions.degree(wires[0]) > 0;
      if (!awaited.get(index) && (!inRun || any(wires, wiresEnded))) {
        ending.add(index);
        IntStream.of(wires).forEach(wiresEnded::set);
        continue;
      }
      int own = 0;
      for (int wire : wires) {
        own = Math.max(own, level[wire]);
      }
      for (int wire : wires) {
        level[wire] = inRun ? own : own + 1;
      }
      while (gates.size() <= own) {
        gates.add(new IntList());
        kept.add(new IntList());
      }
      (inRun ? gates : kept).get(own).add(index);
    }
    kept.get(kept.size() - 1).addAll(ending);
    return IntStream.range(0, gates.size())
        .mapToObj(i -> new Piece(gates.get(i).toArray(), kept.get(i).toArray()))
        .toList();
  }

  private static boolean any(int[] wires, BitSet marked) {
    for (int wire : wires) {
      if (marked.get(wire)) {
        return true;
      }
    }
    return false;
  }
}
