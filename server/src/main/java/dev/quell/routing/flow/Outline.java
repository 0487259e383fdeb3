package dev.quell.routing.flow;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A circuit without control flow that stands in for one with it.
 *
 * <p>Each piece of control flow becomes two barriers with a meeting between them for some of the
 * pairs in its bodies. It may run at any of those meetings.
 */
public final class Outline {
  /** Keeps a long loop from outweighing all else, and its depth from overflowing. */
  private static final int HEAVIEST = 100;

  /** Two qubits, the lower first. */
  record Pair(int low, int high) {}

  private final Circuit source;
  private final List<Operation> operations = new ArrayList<>();
  private final IntList origins = new IntList();
  private final Map<Integer, Map<Pair, Integer>> pairsOf = new HashMap<>();
  private final Circuit circuit;

  private Outline(Circuit source, int mostMeetings) {
    this.source = source;
    int[] place = new int[source.operations().size()];
    for (int index = 0; index < place.length; index++) {
      place[index] = operations.size();
      if (source.operation(index).isControlFlow()) {
        addStandIn(index, mostMeetings);
      } else {
        add(index, source.operation(index));
      }
    }
    List<int[]> layers =
        source.layers().stream().map(l -> IntStream.of(l).map(i -> place[i]).toArray()).toList();
    circuit = new Circuit(source.qubitCount(), source.clbitCount(), operations, layers);
  }

  public static Outline withEveryPair(Circuit source) {
    return new Outline(source, Integer.MAX_VALUE);
  }

  /** Even one meeting keeps a body, which may borrow any qubit, ahead of the final measurements. */
  public static Outline withFirstPair(Circuit source) {
    return new Outline(source, 1);
  }

  private void add(int origin, Operation operation) {
    operations.add(operation);
    origins.add(origin);
  }

  private void addStandIn(int index, int mostMeetings) {
    Operation operation = source.operation(index);
    Operation barrier =
        new Operation(
            Fence.BARRIER,
            operation.mayExit()
                ? IntStream.range(0, source.qubitCount()).toArray()
                : operation.qubits(),
            operation.mayExit()
                ? IntStream.range(0, source.clbitCount()).toArray()
                : operation.clbits());
    Map<Pair, Integer> pairs = new LinkedHashMap<>();
    countPairs(operation, 1, pairs);
    pairsOf.put(index, pairs);
    add(index, barrier);
    if (operation.action() instanceof ControlFlow) {
      // A qubit that only a body uses still needs a working site.
      new Circuit(source.qubitCount(), 0, List.of(operation))
          .usedQubits().stream().forEach(qubit -> add(index, Operation.on(Fence.OPAQUE, qubit)));
    }
    pairs.entrySet().stream()
        .limit(mostMeetings)
        .forEach(
            pair ->
                add(
                    index,
                    Operation.on(
                        new Operation.Meeting(pair.getValue()),
                        pair.getKey().low,
                        pair.getKey().high)));
    if (operation.action() != Fence.EXIT) {
      add(index, barrier);
    }
  }

  private static void countPairs(Operation operation, int runs, Map<Pair, Integer> pairs) {
    if (operation.needsCoupler()) {
      int[] on = operation.qubits();
      Pair pair = new Pair(Math.min(on[0], on[1]), Math.max(on[0], on[1]));
      pairs.merge(pair, runs, (a, b) -> Math.min(HEAVIEST, a + b));
    } else if (operation.action() instanceof ControlFlow flow) {
      int inside = (int) Math.min(HEAVIEST, (long) runs * flow.runs());
      for (Body body : flow.bodies()) {
        body.circuit().operations().forEach(inner -> countPairs(inner, inside, pairs));
      }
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
