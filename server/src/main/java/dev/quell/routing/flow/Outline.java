package dev.quell.routing.flow;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Fence;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A circuit without control flow that stands in for one with it.
 *
 * <p>Each piece of control flow becomes two barriers with stand-ins between them for some of the
 * pairs in its bodies, and for what each qubit runs there by itself. It may run at any of the
 * pairs. Self-contained control flow gets none, since a stand-in draws swaps to the outside.
 */
public final class Outline {
  /** Two qubits, the lower first. */
  record Pair(int low, int high) {}

  private final Circuit source;
  private final List<Operation> operations = new ArrayList<>();
  private final IntList origins = new IntList();
  private final Map<Integer, Map<Pair, Integer>> pairsOf = new HashMap<>();
  private final boolean intoSelfContained;
  private final double scale;
  private final Circuit circuit;

  private Outline(Circuit source, int mostPairs, boolean intoSelfContained) {
    this.intoSelfContained = intoSelfContained;
    this.source = source;
    scale = BodyLoad.scaleFor(source);
    int[] place = new int[source.operations().size()];
    for (int index = 0; index < place.length; index++) {
      place[index] = operations.size();
      if (source.operation(index).isControlFlow()) {
        addStandIn(index, mostPairs);
      } else {
        add(index, source.operation(index));
      }
    }
    List<int[]> layers =
        source.layers().stream().map(l -> IntStream.of(l).map(i -> place[i]).toArray()).toList();
    circuit = source.with(operations, layers);
  }

  public static Outline withEveryPair(Circuit source) {
    return new Outline(source, Integer.MAX_VALUE, false);
  }

  /**
   * With the pairs of self-contained bodies too. It can choose a layout, but cannot be expanded.
   */
  public static Outline forLayout(Circuit source) {
    return new Outline(source, Integer.MAX_VALUE, true);
  }

  public static Outline withFirstPair(Circuit source) {
    return new Outline(source, 1, false);
  }

  private void add(int origin, Operation operation) {
    operations.add(operation);
    origins.add(origin);
  }

  private void addStandIn(int index, int mostPairs) {
    Operation operation = source.operation(index);
    Circuit alone = new Circuit(source.qubitCount(), 0, List.of(operation));
    Operation barrier =
        new Operation(
            Fence.BARRIER,
            operation.mayExit()
                ? IntStream.range(0, source.qubitCount()).toArray()
                : operation.qubits(),
            operation.mayExit()
                ? IntStream.range(0, source.clbitCount()).toArray()
                : operation.clbits());
    BodyLoad load = new BodyLoad(operation, scale, intoSelfContained);
    Map<Pair, Integer> pairs = load.pairs();
    pairsOf.put(index, pairs);
    // A body may borrow any qubit for its swaps, so it must run ahead of the final measurements.
    boolean maySwap = alone.anywhere(Operation::mayNeedSwaps);
    add(index, maySwap ? new Operation(Fence.BODY, barrier.qubits(), barrier.clbits()) : barrier);
    load.onOneQubit().forEach(standIn -> add(index, standIn));
    pairs.entrySet().stream()
        .limit(mostPairs)
        .forEach(
            pair ->
                add(
                    index,
                    Operation.on(
                        new Operation.BodyPair(pair.getValue()),
                        pair.getKey().low,
                        pair.getKey().high)));
    if (operation.action() != Fence.EXIT) {
      add(index, barrier);
    }
  }

  public Circuit circuit() {
    return circuit;
  }

  Circuit source() {
    return source;
  }

  /** The source's operation that one of the outline's is, or stands in for. */
  int origin(int index) {
    return origins.get(index);
  }

  /** For a piece of the source's control flow, how often each pair is expected to share a gate. */
  Map<Pair, Integer> pairs(int origin) {
    return pairsOf.getOrDefault(origin, Map.of());
  }
}
