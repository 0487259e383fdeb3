package dev.quell.routing.forms;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.cost.LossModel;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * A device's instructions on one or two qubits that came with a definition. That needs no more
 * sites than they do, so it can run wherever the device lacks them, for less than any swap.
 *
 * <p>Method: the searches get a stand-in, which the device has in every place: at the instruction's
 * price where that works, and elsewhere at the price of its longest definition. Linear time.
 */
final class NarrowGates {
  /** Any run of gates on one qubit takes no more. */
  private static final int MOST_PULSES = 2;

  private static final int GATES_IF_UNKNOWN = 3;

  private final Device device;
  private final Translation translation;

  /** By instruction: the pulses or, on two qubits, the two-qubit gates of its definition. */
  private final Map<String, Integer> longest = new TreeMap<>();

  NarrowGates(Device device, Circuit circuit, Translation translation) {
    this.device = device;
    this.translation = translation;
    measure(circuit.operations());
  }

  static boolean includes(Operation operation) {
    return operation.hasDefinition()
        && operation.instruction() != null
        && operation.qubits().length <= 2;
  }

  /** Not its own name, which uses without a definition keep. */
  static String standIn(String name) {
    return name + " or its definition";
  }

  /** Whether the instruction itself runs on these sites. */
  static boolean isKept(Instruction instruction, int... sites) {
    Place place = instruction.at(sites);
    return place != null && place.error() < 1;
  }

  private void measure(List<Operation> operations) {
    for (int index = 0; index < operations.size(); index++) {
      Operation operation = operations.get(index);
      if (operation.action() instanceof Operation.ControlFlow flow) {
        flow.bodies().forEach(body -> measure(body.circuit().operations()));
      } else if (operation.action() instanceof Operation.Opaque opaque && includes(operation)) {
        List<Operation> definition =
            operations.subList(index + 1, index + 1 + opaque.definitionLength());
        int length =
            operation.needsCoupler()
                ? definition.stream().filter(Operation::needsCoupler).mapToInt(this::gates).sum()
                : MOST_PULSES;
        longest.merge(opaque.name(), length, Math::max);
      }
    }
  }

  private int gates(Operation operation) {
    return operation.action() instanceof Operation.Gate gate
        ? translation.translated(gate).total()
        : GATES_IF_UNKNOWN;
  }

  Device withStandIns() {
    LossModel model = new LossModel(device);
    List<Instruction> instructions = new ArrayList<>(device.instructions());
    longest.forEach(
        (name, length) -> {
          Instruction own = Objects.requireNonNull(device.instruction(name));
          List<Place> places =
              (own.width() == 1 ? onSites(model, length) : onCouplers(model, length))
                  .stream()
                      .map(
                          p ->
                              isKept(own, p.sites())
                                  ? Objects.requireNonNull(own.at(p.sites()))
                                  : p)
                      .toList();
          instructions.add(new Instruction(standIn(name), places));
        });
    return device.with(device.couplers(), instructions);
  }

  private List<Place> onSites(LossModel model, int pulses) {
    List<Place> places = new ArrayList<>();
    for (int site = 0; site < device.size(); site++) {
      double error = error(pulses * model.loss(LossModel.PULSE, site));
      places.add(new Place(new int[] {site}, error, pulses * model.seconds(LossModel.PULSE, site)));
    }
    return places;
  }

  private List<Place> onCouplers(LossModel model, int gates) {
    List<Place> places = new ArrayList<>();
    for (int edge = 0; edge < device.couplers().size(); edge++) {
      int a = device.coupler(edge).low();
      int b = device.coupler(edge).high();
      double error = error(gates * model.gateLoss(edge));
      for (int[] sites : List.of(new int[] {a, b}, new int[] {b, a})) {
        places.add(new Place(sites, error, gates * model.gateSeconds(edge), gates));
      }
    }
    return places;
  }

  private static double error(double loss) {
    return -StrictMath.expm1(-loss);
  }
}
