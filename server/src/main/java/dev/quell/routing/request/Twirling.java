package dev.quell.routing.request;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Operation;
import dev.quell.device.Coupler;
import dev.quell.device.Device;

/** A twirl passes through Clifford gates, but not through a fractional one. */
public final class Twirling {
  private Twirling() {}

  /**
   * The device as a circuit can use it. If that has two-qubit gates in a self-contained body, no
   * fractional gate makes up for a coupler's bad main gate, so the searches see it as it is.
   */
  public static Device usable(Device device, Circuit circuit) {
    if (GateFamily.of(device.secondGate()) != GateFamily.ROTATION
        || !circuit.anywhere(Twirling::twirlsPairs)) {
      return device;
    }
    return device.with(
        device.couplers().stream()
            .map(c -> c.avoidsMain() ? new Coupler(c.low(), c.high(), c.error(), c.seconds()) : c)
            .toList(),
        device.instructions());
  }

  private static boolean twirlsPairs(Operation operation) {
    return operation.action() instanceof Operation.ControlFlow flow
        && flow.selfContained()
        && flow.bodies().stream()
            .anyMatch(body -> body.circuit().anywhere(Operation::needsCoupler));
  }
}
