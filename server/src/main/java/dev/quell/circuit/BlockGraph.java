package dev.quell.circuit;

import dev.quell.device.CouplingGraph;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A circuit as routers see it: numbered {@link Node}s in source order, and the order among them
 * that commutation leaves. Immutable.
 */
public final class BlockGraph {
  private final Circuit circuit;
  private final Translation translation;
  private final List<Node> nodes;
  private final int[][] looseGates;
  private final int[] ending;
  private final Commutation commutation;
  private final Precedence forward;
  private final Precedence backward;
  private final int[] first;
  private final int[] second;
  private final int[] pair;
  private final CouplingGraph interactions;
  private final int[] activeQubits;
  private final int blockCount;
  private final BitSet usedQubits;

  public BlockGraph(Circuit circuit, Translation translation, Runnable checkCancelled) {
    this.circuit = circuit;
    this.translation = translation;
    usedQubits = circuit.usedQubits();
    BlockCollector collector = new BlockCollector(circuit, translation, checkCancelled);
    nodes = collector.nodes();
    looseGates = collector.looseGates();
    ending = collector.ending();
    commutation = new Commutation(circuit, nodes, looseGates, translation, checkCancelled);
    int[][] wires = nodes.stream().map(Node::wires).toArray(int[][]::new);
    forward = Precedence.of(circuit.wireCount(), wires, commutation.groups());
    backward = forward.reversed();

    first = new int[nodes.size()];
    second = new int[nodes.size()];
    pair = new int[nodes.size()];
    List<int[]> pairs = new ArrayList<>();
    Map<Integer, Integer> numbers = new HashMap<>();
    for (int n = 0; n < first.length; n++) {
      checkCancelled.run();
      if (!nodes.get(n).needsCoupler()) {
        first[n] = second[n] = pair[n] = -1;
        continue;
      }
      first[n] = wires[n][0];
      second[n] = wires[n][1];
      int key =
          Math.min(first[n], second[n]) * circuit.qubitCount() + Math.max(first[n], second[n]);
      pair[n] = numbers.computeIfAbsent(key, unused -> pairs.size());
      if (pair[n] == pairs.size()) {
        pairs.add(wires[n]);
      }
    }
    interactions = new CouplingGraph(circuit.qubitCount(), pairs);
    activeQubits =
        IntStream.range(0, qubitCount()).filter(q -> interactions.degree(q) > 0).toArray();
    blockCount = (int) nodes.stream().filter(Node::needsCoupler).count();
  }

  public Circuit circuit() {
    return circuit;
  }

  public Translation translation() {
    return translation;
  }

  public int qubitCount() {
    return circuit.qubitCount();
  }

  public int nodeCount() {
    return first.length;
  }

  /** Nodes that need a coupler. Routers call them all blocks, opaque ones included. */
  public int blockCount() {
    return blockCount;
  }

  public Node node(int node) {
    return nodes.get(node);
  }

  public boolean isBlock(int node) {
    return first[node] >= 0;
  }

  public int first(int block) {
    return first[block];
  }

  public int second(int block) {
    return second[block];
  }

  public int partner(int block, int qubit) {
    return first[block] + second[block] - qubit;
  }

  /** The group that a block is in on one of its two qubits. */
  public int group(int block, int qubit) {
    return forward.groupsOf(block)[first[block] == qubit ? 0 : 1];
  }

  /** A block's edge in {@link #interactions}. */
  public int pair(int block) {
    return pair[block];
  }

  /** The graph on the qubits with an edge for each pair that shares a block. */
  public CouplingGraph interactions() {
    return interactions;
  }

  /** The qubits that are in some block. */
  public int[] activeQubits() {
    return activeQubits;
  }

  /** Whether the qubit needs a working site. */
  public boolean isUsed(int qubit) {
    return usedQubits.get(qubit);
  }

  public Precedence precedence(boolean fromTheEnd) {
    return fromTheEnd ? backward : forward;
  }

  public Commutation commutation() {
    return commutation;
  }

  /** The one-qubit gates on a qubit that lie between nodes, in order. */
  public int[] looseGates(int qubit) {
    return looseGates[qubit];
  }

  /** The operations that no block waits for, in order. */
  public int[] ending() {
    return ending;
  }
}
