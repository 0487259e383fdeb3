package dev.quell.routing.forms;

import static dev.quell.plan.Layout.NONE;

import com.google.common.primitives.Ints;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.plan.Layout;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Starting sites on which a circuit's instructions on three or more qubits can run natively.
 *
 * <p>Method: greedy. The most frequent use first takes the quietest place that agrees with the
 * sites so far. No guarantee; time is the distinct uses times the places.
 */
final class WideGates {
  private record Use(Instruction instruction, List<Integer> qubits) {}

  private final Device device;
  private final Map<Use, Double> counts = new LinkedHashMap<>();
  private final Layout start;

  /** {@code given} has the sites that the caller chose, if any. */
  WideGates(Device device, Circuit circuit, int @Nullable [] given) {
    this.device = device;
    start = new Layout(device.graph(), given != null ? given : Layout.empty(circuit.qubitCount()));
    count(circuit, 1);
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .forEachOrdered(entry -> place(entry.getKey()));
  }

  private void count(Circuit circuit, double runs) {
    for (Operation operation : circuit.operations()) {
      Instruction instruction = device.instruction(operation.instruction());
      if (operation.action() instanceof Operation.ControlFlow flow) {
        flow.bodies().forEach(body -> count(body.circuit(), runs * flow.runs()));
      } else if (instruction != null && operation.qubits().length > 2) {
        counts.merge(new Use(instruction, Ints.asList(operation.qubits())), runs, Double::sum);
      }
    }
  }

  private void place(Use use) {
    use.instruction.places().stream()
        .filter(
            place ->
                IntStream.range(0, use.qubits.size())
                    .allMatch(i -> mayTake(use.qubits.get(i), place.sites()[i])))
        .min(Comparator.comparingDouble(Place::error))
        .ifPresent(
            place ->
                IntStream.range(0, use.qubits.size())
                    .forEach(i -> start.put(use.qubits.get(i), place.sites()[i])));
  }

  private boolean mayTake(int qubit, int site) {
    return device.site(site).inService()
        && (start.siteOf(qubit) == NONE
            ? start.qubitAt(site) == NONE
            : start.siteOf(qubit) == site);
  }

  /** The site of each qubit that has one. */
  int[] start() {
    return start.sites();
  }

  /** Whether a native instruction on three or more qubits is in one of its places at the start. */
  boolean fits(Operation operation) {
    int[] sites = IntStream.of(operation.qubits()).map(start::siteOf).toArray();
    return sites.length > 2
        && operation.instruction() != null
        && device.offers(operation.instruction(), sites);
  }
}
