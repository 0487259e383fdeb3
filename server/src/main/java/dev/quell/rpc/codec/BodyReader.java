package dev.quell.rpc.codec;

import com.google.common.primitives.Ints;
import com.google.common.primitives.UnsignedLong;
import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import dev.quell.device.Device;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a circuit's operations, and through its control flow those of every body. */
final class BodyReader {
  /** A body's enclosing operation: its qubits and classical bits, sorted. */
  private record Owner(int[] qubits, int[] clbits, boolean inLoop, int depth) {}

  /** Marks a problem whose field has its full name, which enclosing bodies must not extend. */
  private static final String FULL_NAME = "circuit.";

  /** The mean for a loop that ends after each turn with even odds. */
  private static final double ASSUMED_TURNS = 2;

  private final dev.quell.v1.Circuit message;
  private final Device device;
  private final Runnable checkCancelled;
  private final BitSet used = new BitSet();
  private int exits;

  private BodyReader(dev.quell.v1.Circuit message, Device device, Runnable checkCancelled) {
    this.message = message;
    this.device = device;
    this.checkCancelled = checkCancelled;
  }

  static List<Operation> read(
      dev.quell.v1.Circuit message, Device device, Runnable checkCancelled) {
    BodyReader reader = new BodyReader(message, device, checkCancelled);
    List<Operation> operations = reader.operations("circuit", message.getOperationsList(), null);
    int unused = reader.used.nextClearBit(0);
    if (unused < message.getBodiesCount()) {
      throw new InvalidInputException("circuit.bodies[" + unused + "]", "belongs to no operation");
    }
    return operations;
  }

  private List<Operation> operations(
      String field, List<dev.quell.v1.Operation> listed, @Nullable Owner owner) {
    List<Operation> operations = new ArrayList<>(listed.size());
    for (dev.quell.v1.Operation each : listed) {
      checkCancelled.run();
      try {
        Operation operation =
            CircuitReader.operation(each, device, message.getQubitCount(), message.getClbitCount());
        if (each.hasControlFlow()) {
          operation =
              new Operation(
                  controlFlow(each, operation, owner), operation.qubits(), operation.clbits());
        }
        if (operation.action() == Fence.EXIT && (owner == null || !owner.inLoop)) {
          throw new InvalidInputException("exit", "is not inside a loop");
        }
        Checks.atMost("exits", operation.mayExit() ? ++exits : 0, Limits.EXITS);
        operations.add(owner == null ? operation : within(owner, operation));
      } catch (InvalidInputException problem) {
        // Naming each operation only when it fails saves a string for every other one.
        throw String.valueOf(problem.getMessage()).startsWith(FULL_NAME)
            ? problem
            : problem.within(field + ".operations[" + operations.size() + "]");
      }
    }
    for (int index = 0; index < operations.size(); index++) {
      if (operations.get(index).hasDefinition() && !isDefined(operations, index)) {
        throw new InvalidInputException(
            field + ".operations[" + index + "].opaque.definition_length",
            "needs that many plain operations on its qubits to follow");
      }
    }
    return operations;
  }

  private static boolean isDefined(List<Operation> operations, int index) {
    Operation defined = operations.get(index);
    int end = index + 1 + ((Operation.Opaque) defined.action()).definitionLength();
    boolean mustRunAnywhere = defined.qubits().length <= 2;
    return end <= operations.size()
        && operations.subList(index + 1, end).stream()
            .allMatch(
                inner ->
                    !inner.isControlFlow()
                        && !inner.hasDefinition()
                        && !inner.isAllOnesPhase()
                        && !(mustRunAnywhere
                            && (inner.instruction() != null || inner.clbits().length > 0))
                        && IntStream.of(inner.qubits())
                            .allMatch(q -> Ints.contains(defined.qubits(), q)));
  }

  private ControlFlow controlFlow(
      dev.quell.v1.Operation each, Operation wires, @Nullable Owner outer) {
    dev.quell.v1.ControlFlow flow = each.getControlFlow();
    int depth = outer == null ? 1 : outer.depth + 1;
    if (depth > Limits.NESTING) {
      throw new InvalidInputException(
          "control_flow", "is nested more than " + Limits.NESTING + " deep");
    }
    Owner owner =
        new Owner(
            IntStream.of(wires.qubits()).sorted().toArray(),
            IntStream.of(wires.clbits()).sorted().toArray(),
            flow.getLoop() || (outer != null && outer.inLoop),
            depth);
    List<Body> bodies = new ArrayList<>();
    for (int id : flow.getBodiesList()) {
      Checks.index("control_flow.bodies", id, message.getBodiesCount(), "bodies");
      if (used.get(id)) {
        throw new InvalidInputException(
            "control_flow.bodies", id + " belongs to an operation already");
      }
      used.set(id);
      List<Operation> operations =
          operations(
              "circuit.bodies[" + id + "]", message.getBodies(id).getOperationsList(), owner);
      bodies.add(
          new Body(id, new Circuit(message.getQubitCount(), owner.clbits.length + 1, operations)));
    }
    boolean mayExit =
        !flow.getLoop()
            && bodies.stream()
                .flatMap(body -> body.circuit().operations().stream())
                .anyMatch(Operation::mayExit);
    boolean assumed = flow.getLoop() && !flow.hasTurns();
    return new ControlFlow(
        bodies, flow.getLoop(), runs(flow), assumed, mayExit, flow.getSelfContained());
  }

  private static double runs(dev.quell.v1.ControlFlow flow) {
    if (!flow.getLoop()) {
      return 1;
    }
    if (flow.hasTurns()) {
      return UnsignedLong.fromLongBits(flow.getTurns()).doubleValue();
    }
    int expected = flow.getExpectedRuns();
    return expected == 0 ? ASSUMED_TURNS : (double) Integer.toUnsignedLong(expected);
  }

  /**
   * A body numbers its own classical bits, so that its cost does not grow with the circuit's. One
   * more keeps an operation without wires on its side of an exit.
   */
  private static Operation within(Owner owner, Operation operation) {
    positions("qubits", operation.qubits(), owner.qubits);
    int[] clbits = positions("clbits", operation.clbits(), owner.clbits);
    boolean hasWires = operation.qubits().length + clbits.length > 0;
    return new Operation(
        operation.action(),
        operation.qubits(),
        hasWires ? clbits : new int[] {owner.clbits.length});
  }

  private static int[] positions(String field, int[] wires, int[] allowed) {
    int[] positions = new int[wires.length];
    for (int i = 0; i < wires.length; i++) {
      positions[i] = Arrays.binarySearch(allowed, wires[i]);
      if (positions[i] < 0) {
        throw new InvalidInputException(
            field, wires[i] + " is not among those of the enclosing operation");
      }
    }
    return positions;
  }
}
