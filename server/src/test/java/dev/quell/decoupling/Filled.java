package dev.quell.decoupling;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Multimaps;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.StandardGate;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A circuit as its client will write it, with some fills. A stretch takes no time. */
final class Filled {
  private static final Operation.Named X =
      new Operation.Named(Objects.requireNonNull(StandardGate.BY_NAME.get("x")));

  private record Place(int body, int position) {}

  private final ImmutableListMultimap<Place, Fill> fills;
  private final Timing timing;

  private Filled(List<Fill> fills, Timing timing) {
    this.fills = Multimaps.index(fills, fill -> new Place(fill.body(), fill.position()));
    this.timing = timing;
  }

  static Circuit of(Circuit circuit, List<Fill> fills, Timing timing) {
    return new Filled(fills, timing).filled(circuit, Fill.NO_BODY);
  }

  private Circuit filled(Circuit circuit, int body) {
    List<Operation> operations = new ArrayList<>();
    for (int position = 0; position <= circuit.operations().size(); position++) {
      List<Fill> here = fills.get(new Place(body, position));
      here.forEach(fill -> add(fill, operations));
      if (position < circuit.operations().size() && here.stream().noneMatch(Fill::replacesDelay)) {
        operations.add(withFilledBodies(circuit.operation(position)));
      }
    }
    return circuit.with(operations, List.of());
  }

  private void add(Fill fill, List<Operation> operations) {
    for (int i = 0; i <= fill.pulses(); i++) {
      if (fill.delayTicks()[i] > 0) {
        double seconds = (double) fill.delayTicks()[i] * timing.tickSeconds();
        operations.add(Operation.on(new Operation.Delay(seconds), fill.site()));
      }
      if (i < fill.pulses()) {
        operations.add(Operation.on(X, fill.site()));
      }
    }
  }

  private Operation withFilledBodies(Operation operation) {
    if (!(operation.action() instanceof ControlFlow flow)) {
      return operation;
    }
    List<Body> bodies =
        flow.bodies().stream().map(b -> new Body(b.id(), filled(b.circuit(), b.id()))).toList();
    return new Operation(flow.with(bodies), operation.qubits(), operation.clbits());
  }
}
