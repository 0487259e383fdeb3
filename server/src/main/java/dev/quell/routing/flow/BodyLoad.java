package dev.quell.routing.flow;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.routing.flow.Outline.Pair;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a piece of control flow asks of each qubit and pair, over all the turns of its loops. */
final class BodyLoad {
  /** The searches price in single precision, which must still tell one gate from none. */
  private static final double MOST_RUNS = 1e4;

  /** An instruction on a qubit, or its pulses. */
  private record Use(int qubit, @Nullable String instruction) {}

  private final double scale;
  private final Map<Pair, Double> gates = new LinkedHashMap<>();
  private final Map<Use, Double> uses = new LinkedHashMap<>();
  private final Map<Integer, Double> delays = new LinkedHashMap<>();
  private final BitSet paired = new BitSet();
  private final boolean intoSelfContained;

  BodyLoad(Operation controlFlow, double scale, boolean intoSelfContained) {
    this.scale = scale;
    this.intoSelfContained = intoSelfContained;
    add(controlFlow, 1, true);
  }

  /** By how much a circuit's loops must be shortened, all alike, for the searches. */
  static double scaleFor(Circuit circuit) {
    return Math.min(1, MOST_RUNS / mostRuns(circuit));
  }

  private static double mostRuns(Circuit circuit) {
    double most = 1;
    for (Operation operation : circuit.operations()) {
      if (operation.action() instanceof ControlFlow flow) {
        for (Body body : flow.bodies()) {
          most = Math.max(most, Math.min(1e100, flow.runs() * mostRuns(body.circuit())));
        }
      }
    }
    return most;
  }

  private void add(Operation operation, double runs, boolean withPairs) {
    int[] on = operation.qubits();
    double weight = Math.max(1, scale * runs);
    if (operation.action() instanceof ControlFlow flow) {
      double inside = Math.min(1e100, runs * flow.runs());
      boolean open = withPairs && (intoSelfContained || !flow.selfContained());
      for (Body body : flow.bodies()) {
        body.circuit().operations().forEach(inner -> add(inner, inside, open));
      }
    } else if (operation.action() instanceof Operation.Delay delay) {
      delays.merge(on[0], weight * delay.seconds(), Double::sum);
    } else if (!operation.isBarrier() && !operation.isControlFlow()) {
      if (operation.needsCoupler() && withPairs) {
        gates.merge(new Pair(Math.min(on[0], on[1]), Math.max(on[0], on[1])), weight, Double::sum);
        paired.set(on[0]);
        paired.set(on[1]);
      }
      String instruction = on.length == 1 ? operation.instruction() : null;
      boolean counts =
          instruction != null
              || on.length > 1
              || (operation.action() instanceof Operation.Gate gate && gate.needsPulse());
      // Even with a count of 0, the qubit needs a working site.
      for (int qubit : on) {
        uses.merge(new Use(qubit, instruction), counts ? weight : 0, Double::sum);
      }
    }
  }

  /** How often each pair shares a gate, in the order of their first. */
  Map<Pair, Integer> pairs() {
    Map<Pair, Integer> counts = new LinkedHashMap<>();
    gates.forEach((pair, count) -> counts.put(pair, times(count)));
    return counts;
  }

  /** Stand-ins for all the rest. The price of a pair's gates has its qubits' pulses in it. */
  List<Operation> onOneQubit() {
    List<Operation> standIns = new ArrayList<>();
    uses.forEach(
        (use, count) -> {
          int times = use.instruction == null && paired.get(use.qubit) ? 0 : times(count);
          standIns.add(Operation.on(new Operation.BodyUse(use.instruction, times), use.qubit));
        });
    delays.forEach(
        (qubit, seconds) -> standIns.add(Operation.on(new Operation.Delay(seconds), qubit)));
    return standIns;
  }

  private static int times(double count) {
    return (int) Math.round(Math.min(count, 100 * MOST_RUNS));
  }
}
