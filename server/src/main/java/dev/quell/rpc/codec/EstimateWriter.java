package dev.quell.rpc.codec;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossPart;
import dev.quell.cost.Signal;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.pricing.CompiledCircuit;
import dev.quell.v1.EstimateCircuitResponse;
import dev.quell.v1.Loss;
import dev.quell.v1.RouteWarning;
import dev.quell.v1.WarningCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns an estimate, and the warnings that go with it, into messages. */
public final class EstimateWriter {
  private EstimateWriter() {}

  public static EstimateCircuitResponse write(
      CompiledCircuit circuit, Estimate estimate, DeviceReader device) {
    EstimateCircuitResponse.Builder response =
        EstimateCircuitResponse.newBuilder()
            .setEstimate(estimate(estimate))
            .setCountsDrift(device.device().idleErrors().any());
    Signal signal = estimate.signal();
    if (signal != null) {
      response
          .getEstimateBuilder()
          .getSignalBuilder()
          .addAllLosses(SignalWriter.losses(signal, device.device()));
      for (String doubt : SignalWriter.doubts(signal, circuit.circuit())) {
        response.addWarnings(warning(WarningCode.WARNING_CODE_SIGNAL_UNSURE, doubt));
      }
    }
    int gates = circuit.deadGates();
    if (gates > 0) {
      response.addWarnings(
          warning(
              WarningCode.WARNING_CODE_DEAD_COUPLER_USED,
              "%s on dead couplers: %s"
                  .formatted(
                      gates == 1 ? "1 two-qubit gate runs" : gates + " two-qubit gates run",
                      names(circuit.deadCouplers()))));
    }
    if (circuit.deadSites().length > 0) {
      response.addWarnings(
          warning(
              WarningCode.WARNING_CODE_DEAD_SITE_USED,
              IntStream.of(circuit.deadSites())
                  .mapToObj(Integer::toString)
                  .collect(
                      Collectors.joining(
                          ", ", "instructions with an error of 1 run on these qubits: ", ""))));
    }
    return response
        .addAllWarnings(droppedRows(device.droppedRows()))
        .addAllWarnings(assumedTurns(circuit.circuit()))
        .build();
  }

  static String names(List<Coupler> couplers) {
    return couplers.stream()
        .map(coupler -> "(%d, %d)".formatted(coupler.low(), coupler.high()))
        .collect(Collectors.joining(", "));
  }

  static List<RouteWarning> droppedRows(List<Crosstalk> rows) {
    return rows.stream()
        .map(
            row ->
                warning(
                    WarningCode.WARNING_CODE_CROSSTALK_ROW_DROPPED,
                    "dropped the crosstalk from coupler (%d, %d) onto %d: the coupler is dead or absent"
                        .formatted(row.first(), row.second(), row.spectator())))
        .toList();
  }

  /** One warning if there are loops whose turns were assumed, and else none. */
  static List<RouteWarning> assumedTurns(Circuit circuit) {
    List<Long> turns = new ArrayList<>();
    addAssumedTurns(circuit, turns);
    if (turns.isEmpty()) {
      return List.of();
    }
    String assumed =
        turns.stream().distinct().sorted().map(String::valueOf).collect(Collectors.joining(" or "));
    String loops = turns.size() == 1 ? "1 loop has" : turns.size() + " loops have";
    return List.of(
        warning(
            WarningCode.WARNING_CODE_LOOP_TURNS_ASSUMED,
            "%s no known length, as a while loop has none; the estimate assumes %s turns"
                .formatted(loops, assumed)));
  }

  private static void addAssumedTurns(Circuit circuit, List<Long> turns) {
    for (Operation operation : circuit.operations()) {
      if (operation.action() instanceof Operation.ControlFlow flow) {
        if (flow.assumed()) {
          turns.add((long) flow.runs());
        }
        flow.bodies().forEach(body -> addAssumedTurns(body.circuit(), turns));
      }
    }
  }

  static RouteWarning warning(WarningCode code, String message) {
    return RouteWarning.newBuilder().setCode(code).setMessage(message).build();
  }

  static dev.quell.v1.Estimate estimate(Estimate estimate) {
    Loss.Builder loss = Loss.newBuilder().setTotal(estimate.loss());
    for (LossPart part : LossPart.values()) {
      String field = part.name().toLowerCase(Locale.ROOT);
      loss.setField(Loss.getDescriptor().findFieldByName(field), estimate.part(part));
    }
    dev.quell.v1.Estimate.Builder message = dev.quell.v1.Estimate.newBuilder();
    Signal signal = estimate.signal();
    if (signal != null) {
      message.setSignal(SignalWriter.shares(signal));
    }
    return message
        .setLoss(loss)
        .setSwaps(estimate.swaps())
        .setFusedSwaps(estimate.fusedSwaps())
        .setTwoQubitGates(estimate.gates())
        .setTwoQubitDepth(estimate.depth())
        .setDurationSeconds(estimate.seconds())
        .build();
  }
}
