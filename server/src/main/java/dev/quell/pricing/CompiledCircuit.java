package dev.quell.pricing;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A circuit on a device's sites and in its own instructions, as a plan that moves nothing. Time and
 * space are linear in the circuit.
 */
public final class CompiledCircuit {
  private final Device device;
  private final Circuit circuit;
  private final BitSet deadEdges = new BitSet();
  private final BitSet deadSites = new BitSet();
  private int deadGates;

  /**
   * Checks that the device can run the circuit.
   *
   * @throws InvalidInputException for the first operation that it cannot
   */
  public CompiledCircuit(Device device, Circuit source) {
    this.device = device;
    circuit = checked("circuit", source);
    for (int site : circuit.readAfterwards()) {
      noteIfDead(device.site(site).readoutError(), site);
    }
  }

  private Circuit checked(String field, Circuit source) {
    List<Operation> operations = new ArrayList<>();
    for (Operation operation : source.operations()) {
      if (operation.action() instanceof ControlFlow flow) {
        List<Body> bodies =
            flow.bodies().stream()
                .map(b -> new Body(b.id(), checked("circuit.bodies[" + b.id() + "]", b.circuit())))
                .toList();
        operations.add(new Operation(flow.with(bodies), operation.qubits(), operation.clbits()));
      } else if (operation.isBarrier()
          || operation.isControlFlow()
          || operation.qubits().length == 0) {
        operations.add(operation);
      } else {
        Operation listed = asListed(operation);
        double error = errorOf(listed);
        if (Double.isNaN(error)) {
          throw new InvalidInputException(
              field + ".operations[" + operations.size() + "]",
              "the device cannot run %s on sites %s"
                  .formatted(nameOf(operation), Arrays.toString(operation.qubits())));
        }
        noteIfDead(error, listed.qubits());
        operations.add(listed);
      }
    }
    return source.with(operations, List.of());
  }

  /** A gate that has a calibration of its own becomes that instruction. */
  private Operation asListed(Operation operation) {
    if (!(operation.action() instanceof Operation.Named named)
        || device.instruction(named.gate().name()) == null) {
      return operation;
    }
    String name = named.gate().name();
    int[] on = operation.qubits();
    boolean isTurned = name.equals(device.secondGate()) && !device.offers(name, on);
    Operation.Gate gate =
        isTurned && !named.isSymbolic()
            ? new Operation.Unitary(named.gate().matrix().apply(named.angles()).flipped())
            : named;
    return Operation.on(
        new Operation.Opaque(name, true, -1, gate), isTurned ? new int[] {on[1], on[0]} : on);
  }

  /** NaN if the device cannot run it. */
  private double errorOf(Operation operation) {
    int[] on = operation.qubits();
    boolean isIdle = operation.action() instanceof Operation.Delay;
    for (int site : on) {
      if (!isIdle && !device.site(site).inService()) {
        return Double.NaN;
      }
    }
    int edge = on.length == 2 ? device.graph().edge(on[0], on[1]) : -1;
    if (on.length == 2 && edge < 0) {
      return Double.NaN;
    }
    Instruction instruction = device.instruction(operation.instruction());
    if (instruction != null) {
      Place place = instruction.at(on);
      return place == null ? Double.NaN : place.error();
    }
    if (on.length == 2) {
      boolean isMain =
          operation.action() instanceof Operation.Named named
              && named.gate().name().equals(device.mainGate());
      return isMain ? device.coupler(edge).error() : Double.NaN;
    }
    if (operation.action() instanceof Operation.Gate gate && gate.needsPulse()) {
      return device.site(on[0]).gateError();
    }
    return operation.action() == Fence.MEASURE ? device.site(on[0]).readoutError() : 0;
  }

  private static String nameOf(Operation operation) {
    if (operation.action() instanceof Operation.Named named) {
      return named.gate().name();
    }
    return operation.action() instanceof Operation.Opaque || operation.instruction() == null
        ? "this operation"
        : operation.instruction();
  }

  private void noteIfDead(double error, int... sites) {
    if (error >= 1 && sites.length == 2) {
      deadEdges.set(device.graph().edge(sites[0], sites[1]));
      deadGates++;
    } else if (error >= 1) {
      IntStream.of(sites).forEach(deadSites::set);
    }
  }

  /** With each gate that has a calibration of its own as that instruction. */
  public Circuit circuit() {
    return circuit;
  }

  /** As the device will run it. */
  public Schedule schedule(Runnable checkCancelled) {
    return Pricer.scheduleAsRun(new LossModel(device), circuit, inPlace(), checkCancelled);
  }

  public Estimate estimate(Runnable checkCancelled) {
    return Pricer.price(new LossModel(device), circuit, inPlace(), null, checkCancelled);
  }

  private Plan inPlace() {
    int[] sites = IntStream.range(0, circuit.qubitCount()).toArray();
    return new Plan(sites, sites, steps(circuit));
  }

  private static List<Plan.Step> steps(Circuit circuit) {
    List<Plan.Step> steps = new ArrayList<>();
    for (Operation operation : circuit.operations()) {
      steps.add(
          operation.action() instanceof ControlFlow flow
              ? new Plan.Flow(
                  steps.size(),
                  flow.bodies().stream().map(body -> steps(body.circuit())).toList(),
                  operation.qubits())
              : new Plan.Apply(steps.size(), operation.qubits()));
    }
    return steps;
  }

  /** How many two-qubit gates run where their error is 1. */
  public int deadGates() {
    return deadGates;
  }

  /** Where those run. */
  public List<Coupler> deadCouplers() {
    return deadEdges.stream().mapToObj(device::coupler).toList();
  }

  /** Where some other instruction runs whose error is 1. */
  public int[] deadSites() {
    return deadSites.stream().toArray();
  }
}
