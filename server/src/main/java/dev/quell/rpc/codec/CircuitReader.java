package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Action;
import dev.quell.circuit.Operation.Fence;
import dev.quell.circuit.StandardGate;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.v1.Gate;
import dev.quell.v1.Parameter;
import dev.quell.v1.Unitary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;

/** Checks a circuit message and builds the circuit. */
public final class CircuitReader {
  private static final double UNITARITY_TOLERANCE = 1e-4;
  private static final int[] NONE = {};

  private CircuitReader() {}

  public static Circuit read(dev.quell.v1.Circuit message, Device device, Runnable checkCancelled) {
    int siteCount = device.size();
    int qubitCount = message.getQubitCount();
    if (qubitCount < 0 || qubitCount > siteCount) {
      throw new InvalidInputException(
          "circuit.qubit_count",
          "%s is more than the device's %d sites"
              .formatted(Integer.toUnsignedString(qubitCount), siteCount));
    }
    int clbitCount = Checks.atMost("circuit.clbit_count", message.getClbitCount(), Limits.CLBITS);
    Checks.atMost("circuit.operations", size(message), Limits.OPERATIONS);
    List<Operation> operations = BodyReader.read(message, device, checkCancelled);
    Circuit bare = new Circuit(qubitCount, clbitCount, operations);
    return new Circuit(
        qubitCount,
        clbitCount,
        operations,
        layers(message, operations),
        readAfterwards(message, bare),
        ObservableReader.read(message));
  }

  private static int[] readAfterwards(dev.quell.v1.Circuit message, Circuit circuit) {
    int[] own =
        distinct(
            "circuit.own_qubits",
            message.getOwnQubitsCount(),
            message::getOwnQubits,
            circuit.qubitCount(),
            "qubits");
    if (circuit.anywhere(Operation::isMeasurement)) {
      return NONE;
    }
    return own.length > 0 ? own : circuit.usedQubits().stream().toArray();
  }

  /** Each body counts as one more operation. */
  public static int size(dev.quell.v1.Circuit message) {
    return message.getOperationsCount()
        + message.getBodiesList().stream().mapToInt(body -> 1 + body.getOperationsCount()).sum();
  }

  /** Control flow comes back as a barrier on its wires, for {@link BodyReader} to fill. */
  static Operation operation(
      dev.quell.v1.Operation message, Device device, int qubitCount, int clbitCount) {
    int[] qubits =
        distinct("qubits", message.getQubitsCount(), message::getQubits, qubitCount, "qubits");
    int[] clbits =
        distinct(
            "clbits", message.getClbitsCount(), message::getClbits, clbitCount, "classical bits");
    boolean anyWidth =
        message.hasBarrier()
            || message.hasControlFlow()
            || message.hasExit()
            || message.hasAllOnesPhase();
    Instruction known =
        message.hasOpaque() ? device.instruction(message.getOpaque().getName()) : null;
    boolean isNative = known != null && known.width() == qubits.length;
    if (qubits.length > 2 && !anyWidth && !isNative && !message.getOpaque().hasDefinitionLength()) {
      throw new InvalidInputException(
          "qubits",
          "%s acts on %d qubits; decompose it into operations on one or two"
              .formatted(name(message), qubits.length));
    }
    Action action =
        switch (message.getKindCase()) {
          case GATE -> gate(message.getGate());
          case UNITARY -> unitary(message.getUnitary());
          case MEASURE -> Fence.MEASURE;
          case RESET -> Fence.RESET;
          case BARRIER, CONTROL_FLOW -> Fence.BARRIER;
          case EXIT -> Fence.EXIT;
          case ALL_ONES_PHASE -> allOnesPhase(message);
          case DELAY ->
              new Operation.Delay(Checks.seconds("delay.seconds", message.getDelay().getSeconds()));
          case OPAQUE -> opaque(message.getOpaque(), isNative, qubits.length);
          case KIND_NOT_SET ->
              throw new InvalidInputException("kind", "is not set, or is newer than this server");
        };
    if (!anyWidth && !message.hasOpaque()) {
      requireCount(message, "qubits", qubits.length, qubitsOf(action));
      requireCount(message, "clbits", clbits.length, action == Fence.MEASURE ? 1 : 0);
    }
    return new Operation(action, qubits, clbits);
  }

  private static Action allOnesPhase(dev.quell.v1.Operation message) {
    Checks.present("qubits", message.getQubitsCount() > 0);
    requireCount(message, "clbits", message.getClbitsCount(), 0);
    return new Operation.AllOnesPhase(
        angle("all_ones_phase.angle", message.getAllOnesPhase().getAngle()));
  }

  /** NaN for a symbol. */
  private static double angle(String field, Parameter parameter) {
    if (parameter.hasValue() && Double.isFinite(parameter.getValue())) {
      return parameter.getValue();
    }
    Checks.present(field + ".kind", parameter.hasValue() || parameter.hasSymbol());
    return parameter.hasSymbol()
        ? Double.NaN
        : Checks.finite(field + ".value", parameter.getValue());
  }

  private static Action opaque(dev.quell.v1.Opaque message, boolean isNative, int qubits) {
    int length =
        message.hasDefinitionLength()
            ? Checks.atMost(
                "opaque.definition_length", message.getDefinitionLength(), Limits.OPERATIONS)
            : -1;
    Operation.Unitary gate = message.hasUnitary() ? unitary(message.getUnitary()) : null;
    if (gate != null && qubitsOf(gate) != qubits) {
      throw new InvalidInputException(
          "opaque.unitary", "is for %d qubits, but there are %d".formatted(qubitsOf(gate), qubits));
    }
    return new Operation.Opaque(message.getName(), isNative, length, gate);
  }

  private static int qubitsOf(Action action) {
    if (action instanceof Operation.Named named) {
      return named.gate().qubits();
    }
    return action instanceof Operation.Unitary unitary ? unitary.value().size() / 2 : 1;
  }

  private static void requireCount(
      dev.quell.v1.Operation message, String field, int got, int wanted) {
    if (got != wanted) {
      throw new InvalidInputException(
          field, "%s takes %d, got %d".formatted(name(message), wanted, got));
    }
  }

  private static String name(dev.quell.v1.Operation message) {
    return switch (message.getKindCase()) {
      case GATE -> Checks.quote(message.getGate().getName());
      case OPAQUE -> Checks.quote(message.getOpaque().getName());
      default -> "this " + message.getKindCase().name().toLowerCase(Locale.ROOT);
    };
  }

  public static int[] distinct(
      String field, int length, IntUnaryOperator get, int count, String things) {
    if (length == 0) {
      return NONE;
    }
    int[] values = new int[length];
    for (int i = 0; i < length; i++) {
      values[i] = Checks.index(field, get.applyAsInt(i), count, things);
    }
    int[] sorted = values;
    if (length > 2) {
      sorted = values.clone();
      Arrays.sort(sorted);
    }
    for (int i = 1; i < length; i++) {
      if (sorted[i] == sorted[i - 1]) {
        throw new InvalidInputException(field, sorted[i] + " occurs twice");
      }
    }
    return values;
  }

  private static Action gate(Gate message) {
    StandardGate gate = StandardGate.BY_NAME.get(message.getName());
    if (gate == null) {
      throw new InvalidInputException(
          "gate.name",
          Checks.quote(message.getName())
              + " is not a standard gate; send it as unitary or opaque");
    }
    if (message.getParametersCount() != gate.parameters()) {
      throw new InvalidInputException(
          "gate.parameters",
          "\"%s\" takes %d, got %d"
              .formatted(gate.name(), gate.parameters(), message.getParametersCount()));
    }
    double[] angles = new double[gate.parameters()];
    Arrays.setAll(angles, i -> angle("gate.parameters", message.getParameters(i)));
    return new Operation.Named(gate, angles);
  }

  private static Operation.Unitary unitary(Unitary message) {
    int count = message.getEntriesCount();
    if (count != 8 && count != 32) {
      throw new InvalidInputException("unitary.entries", "needs 8 or 32 numbers, got " + count);
    }
    double[] entries = new double[count];
    Arrays.setAll(entries, i -> Checks.finite("unitary.entries", message.getEntries(i)));
    Matrix matrix = Matrix.of(entries);
    if (!(matrix.unitarityError() <= UNITARITY_TOLERANCE)) {
      throw new InvalidInputException(
          "unitary.entries", "the matrix is not unitary, by " + matrix.unitarityError());
    }
    return new Operation.Unitary(matrix);
  }

  private static List<int[]> layers(dev.quell.v1.Circuit message, List<Operation> operations) {
    List<int[]> layers = new ArrayList<>();
    boolean[] layered = new boolean[operations.size()];
    int[] busyUntil = new int[message.getQubitCount()];
    for (dev.quell.v1.Layer layer : message.getLayersList()) {
      String field = "circuit.layers[" + layers.size() + "].operations";
      int count = layered.length;
      int length = layer.getOperationsCount();
      int[] members = distinct(field, length, layer::getOperations, count, "operations");
      layers.add(members);
      for (int index : members) {
        if (layered[index]) {
          throw new InvalidInputException(field, index + " is in an earlier layer too");
        }
        layered[index] = true;
        for (int qubit : operations.get(index).qubits()) {
          if (busyUntil[qubit] == layers.size()) {
            throw new InvalidInputException(
                field, "%d shares qubit %d with another".formatted(index, qubit));
          }
          busyUntil[qubit] = layers.size();
        }
      }
    }
    return layers;
  }
}
