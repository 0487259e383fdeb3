package dev.quell;

import dev.quell.circuit.Angle;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Fence;
import dev.quell.circuit.StandardGate;
import dev.quell.circuit.Translation;
import dev.quell.cost.Objective;
import dev.quell.device.Coupler;
import dev.quell.device.Device;
import dev.quell.device.Site;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Small devices and circuits for tests and benchmarks. */
public final class Samples {
  public static final double SYMBOL = Double.NaN;

  public static final Operation.Action OPAQUE = new Operation.Opaque("custom", false);

  private Samples() {}

  public static Operation gate(String name, int... qubits) {
    return Operation.on(new Operation.Named(standard(name)), qubits);
  }

  public static Operation rotation(String name, double angle, int... qubits) {
    return Operation.on(new Operation.Named(standard(name), angle), qubits);
  }

  public static Operation measure(int qubit, int clbit) {
    return new Operation(Fence.MEASURE, new int[] {qubit}, new int[] {clbit});
  }

  /** A gate of a rewrite. */
  public static Plan.Gate written(String name, @Nullable Angle angle, int... sites) {
    return new Plan.Gate(standard(name), angle, sites);
  }

  /** A multiple of an operation's first parameter. */
  public static Angle symbol(int operation, double factor) {
    return new Angle(0, List.of(new Angle.Term(operation, 0, factor)));
  }

  private static StandardGate standard(String name) {
    return Objects.requireNonNull(StandardGate.BY_NAME.get(name));
  }

  public static Circuit circuit(int width, Operation... operations) {
    return new Circuit(width, width, List.of(operations));
  }

  public static BlockGraph blocks(Circuit circuit) {
    return new BlockGraph(circuit, Translation.toCx(true), () -> {});
  }

  public static Problem problem(Device device, Circuit circuit) {
    return Problem.of(device, blocks(circuit), Objective.LOSS, null, StopCondition.unlimited());
  }

  public static Device device(int size, List<Coupler> couplers) {
    return new Device(Collections.nCopies(size, Site.TYPICAL), couplers, List.of());
  }

  public static Device line(int size) {
    return device(
        size, IntStream.range(1, size).mapToObj(s -> new Coupler(s - 1, s, 0.005, 1e-7)).toList());
  }

  /** Its couplers' errors differ by up to a factor of four. */
  public static Device grid(int rows, int columns) {
    Random random = new Random(0);
    List<Coupler> couplers = new ArrayList<>();
    for (int site = 0; site < rows * columns; site++) {
      if (site % columns > 0) {
        couplers.add(new Coupler(site - 1, site, random.nextDouble(0.002, 0.008), 1e-7));
      }
      if (site >= columns) {
        couplers.add(new Coupler(site - columns, site, random.nextDouble(0.002, 0.008), 1e-7));
      }
    }
    return device(rows * columns, couplers);
  }

  /** A random tree with some more couplers, a few of them very noisy or dead. */
  public static Device randomDevice(int size, Random random) {
    double[] errors = {0, 0.003, 0.005, 0.005, 0.01, 0.3, 1};
    List<Coupler> couplers = new ArrayList<>();
    for (int site = 1; site < size; site++) {
      int parent = random.nextInt(site);
      for (int other = 0; other < site; other++) {
        if (other == parent || random.nextInt(2 * size) == 0) {
          couplers.add(new Coupler(other, site, errors[random.nextInt(errors.length)], 1e-7));
        }
      }
    }
    return device(size, couplers);
  }

  /** Operations of every kind, with many that commute. */
  public static Circuit randomCircuit(int width, int length, Random random) {
    List<Operation> operations = new ArrayList<>();
    while (operations.size() < length) {
      int a = random.nextInt(width);
      int b = (a + random.nextInt(1, width)) % width;
      double angle = random.nextInt(4) == 0 ? SYMBOL : random.nextDouble(3);
      operations.add(
          switch (random.nextInt(24)) {
            case 0, 1, 2, 3 -> gate("cx", a, b);
            case 4, 5, 6 -> gate("cz", a, b);
            case 7, 8, 9, 10 -> rotation("rzz", angle, a, b);
            case 11 -> rotation("rxx", angle, a, b);
            case 12 -> gate("swap", a, b);
            case 13, 14, 15 -> gate("h", a);
            case 16, 17 -> rotation("rz", angle, a);
            case 18 -> rotation("rx", angle * 1e-6, a);
            case 19 -> gate("x", a);
            case 20 -> measure(a, b);
            case 21 -> Operation.on(Fence.BARRIER, a, b);
            case 22 -> new Operation(OPAQUE, new int[] {a, b}, new int[] {a});
            default -> gate("sx", a);
          });
    }
    return new Circuit(width, width, operations);
  }

  /** Standard gates of every kind, with angles that are symbols, special or arbitrary. */
  public static Circuit randomGates(int width, int length, Random random) {
    List<StandardGate> gates = List.copyOf(StandardGate.BY_NAME.values());
    double[] usual = {SYMBOL, Math.PI / 2, -Math.PI / 4, Math.PI, 0.3, -0.3};
    List<Operation> operations = new ArrayList<>();
    while (operations.size() < length) {
      StandardGate gate = gates.get(random.nextInt(gates.size()));
      double[] angles = new double[gate.parameters()];
      Arrays.setAll(
          angles,
          i -> random.nextBoolean() ? usual[random.nextInt(usual.length)] : random.nextDouble(7));
      int a = random.nextInt(width);
      int[] qubits = {a, (a + random.nextInt(1, width)) % width};
      operations.add(
          Operation.on(new Operation.Named(gate, angles), Arrays.copyOf(qubits, gate.qubits())));
    }
    return new Circuit(width, 0, operations);
  }

  /** QAOA on a random graph with each edge present at the given chance. */
  public static Circuit qaoa(int width, double density, int rounds) {
    List<Operation> operations = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      Random random = new Random(1);
      for (int a = 0; a < width; a++) {
        for (int b = 0; b < a; b++) {
          if (random.nextDouble() < density) {
            operations.add(rotation("rzz", 0.4, b, a));
          }
        }
      }
      IntStream.range(0, width).forEach(q -> operations.add(rotation("rx", 0.7, q)));
    }
    IntStream.range(0, width).forEach(q -> operations.add(measure(q, q)));
    return new Circuit(width, width, operations);
  }

  public static Circuit chain(int length, boolean closed) {
    return circuit(
        length,
        IntStream.range(0, closed ? length : length - 1)
            .mapToObj(q -> gate("cx", q, (q + 1) % length))
            .toArray(Operation[]::new));
  }

  public static Circuit fourier(int width) {
    List<Operation> operations = new ArrayList<>();
    for (int a = 0; a < width; a++) {
      operations.add(gate("h", a));
      for (int b = a + 1; b < width; b++) {
        operations.add(rotation("cp", Math.PI / (1 << (b - a)), b, a));
      }
    }
    IntStream.range(0, width).forEach(q -> operations.add(measure(q, q)));
    return new Circuit(width, width, operations);
  }

  /** A rotation about a product of X, Y and Z, in a ladder of cx. */
  public static List<Operation> term(String axes, double angle, int... qubits) {
    List<Operation> up = new ArrayList<>();
    List<Operation> down = new ArrayList<>();
    for (int i = 0; i < qubits.length; i++) {
      if (axes.charAt(i) != 'Z') {
        up.add(gate(axes.charAt(i) == 'X' ? "h" : "sx", qubits[i]));
        down.add(0, gate(axes.charAt(i) == 'X' ? "h" : "sxdg", qubits[i]));
      }
      if (i > 0) {
        up.add(gate("cx", qubits[i - 1], qubits[i]));
        down.add(0, gate("cx", qubits[i - 1], qubits[i]));
      }
    }
    up.add(rotation("rz", angle, qubits[qubits.length - 1]));
    up.addAll(down);
    return up;
  }

  /** Rotations on all qubits, each in its own ladder of cx. */
  public static Circuit ladders(int width, Random random) {
    List<Operation> operations = new ArrayList<>();
    List<Integer> order = new ArrayList<>(IntStream.range(0, width).boxed().toList());
    for (int term = 0; term < 8; term++) {
      Collections.shuffle(order, random);
      operations.add(gate("h", order.get(0)));
      IntStream.range(1, width)
          .forEach(i -> operations.add(gate("cx", order.get(i - 1), order.get(i))));
      operations.add(rotation("rz", 0.3, order.get(width - 1)));
      for (int i = width - 1; i > 0; i--) {
        operations.add(gate("cx", order.get(i - 1), order.get(i)));
      }
    }
    IntStream.range(0, width).forEach(q -> operations.add(measure(q, q)));
    return new Circuit(width, width, operations);
  }
}
