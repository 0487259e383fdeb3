package dev.quell.rpc.codec;

import dev.quell.circuit.Circuit;
import dev.quell.simplify.Savings;
import dev.quell.simplify.Simplifier;
import dev.quell.v1.Removal;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.Simplification;
import dev.quell.v1.WarningCode;

/** Tells a client that asked for less than the exact operator what came of it. */
final class SavingsWriter {
  private SavingsWriter() {}

  static void write(Circuit circuit, Savings savings, RouteResponse.Builder response) {
    Simplification.Builder message =
        Simplification.newBuilder()
            .setSpareQubits(savings.spareQubits())
            .setInfidelity(savings.infidelity())
            .setInfidelityBound(savings.infidelityBound());
    for (Savings.Removal removal : savings.removals()) {
      message.addRemovals(
          Removal.newBuilder()
              .setStage(removal.stage())
              .setOperations(removal.operations())
              .setTwoQubitGates(removal.twoQubitGates()));
    }
    response.setSimplification(message);
    String obstacle = Simplifier.obstacle(circuit);
    if (obstacle != null) {
      response.addWarnings(
          EstimateWriter.warning(
              WarningCode.WARNING_CODE_OPERATOR_KEPT,
              "the circuit keeps its exact operator, because " + obstacle));
    }
    if (savings.vanished()) {
      response.addWarnings(
          EstimateWriter.warning(
              WarningCode.WARNING_CODE_CIRCUIT_VANISHED,
              "nearly all of the circuit vanished because its input is classical, so it no longer tests the chip"));
    }
  }
}
