package dev.quell.rpc.services;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.decoupling.Decoupler;
import dev.quell.device.Device;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import dev.quell.pricing.CompiledCircuit;
import dev.quell.rpc.admission.Admission;
import dev.quell.rpc.admission.Calls;
import dev.quell.rpc.codec.Checks;
import dev.quell.rpc.codec.CircuitReader;
import dev.quell.rpc.codec.DecouplingMessages;
import dev.quell.rpc.codec.DeviceReader;
import dev.quell.rpc.codec.EstimateWriter;
import dev.quell.rpc.codec.RawMessage;
import dev.quell.v1.DecoupleRequest;
import dev.quell.v1.DecoupleResponse;
import dev.quell.v1.EstimateCircuitRequest;
import dev.quell.v1.EstimateCircuitResponse;
import dev.quell.verify.PulseProof;
import java.util.List;

/**
 * The calls on a circuit that is already compiled. Each costs about as much as reading its request,
 * so none waits for a turn.
 */
public final class CompiledCircuits {
  private CompiledCircuits() {}

  public static EstimateCircuitResponse estimate(RawMessage raw, Admission.Ticket ticket) {
    EstimateCircuitRequest message =
        raw.parse(
            EstimateCircuitRequest.getDescriptor(),
            EstimateCircuitRequest.parser(),
            ticket.memory::add);
    Checks.present("device", message.hasDevice());
    Checks.present("circuit", message.hasCircuit());
    DeviceReader reader = new DeviceReader(message.getDevice());
    CompiledCircuit compiled = read(message.getCircuit(), reader.device());
    return EstimateWriter.write(compiled, compiled.estimate(Calls::checkCancelled), reader);
  }

  public static DecoupleResponse decouple(RawMessage raw, Admission.Ticket ticket) {
    DecoupleRequest message =
        raw.parse(DecoupleRequest.getDescriptor(), DecoupleRequest.parser(), ticket.memory::add);
    Checks.present("device", message.hasDevice());
    Checks.present("circuit", message.hasCircuit());
    Timing timing = DecouplingMessages.timing(message);
    DeviceReader reader = new DeviceReader(message.getDevice());
    Device device = reader.withKnownOrTypicalZz();
    CompiledCircuit compiled = read(message.getCircuit(), device);
    List<Fill> fills =
        new Decoupler(compiled.schedule(Calls::checkCancelled), timing)
            .fills(Calls::checkCancelled);
    PulseProof.verify(compiled.circuit(), device, timing, fills);
    return DecouplingMessages.write(fills, reader);
  }

  private static CompiledCircuit read(dev.quell.v1.Circuit message, Device device) {
    Circuit circuit = CircuitReader.read(message, device, Calls::checkCancelled);
    if (circuit.anywhere(Operation::hasDefinition)) {
      throw new InvalidInputException(
          "circuit", "is compiled, so it can have no definition_length");
    }
    if (circuit.anywhere(Operation::isAllOnesPhase)) {
      throw new InvalidInputException("circuit", "is compiled, so it can have no all_ones_phase");
    }
    return new CompiledCircuit(device, circuit);
  }
}
