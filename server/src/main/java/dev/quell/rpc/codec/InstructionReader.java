package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Operation;
import dev.quell.circuit.StandardGate;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Site;
import dev.quell.v1.InstructionCalibration;
import dev.quell.v1.InstructionPlace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.DoubleStream;

/** Checks the instructions of a calibration message, and fills their gaps. */
final class InstructionReader {
  private InstructionReader() {}

  /** {@code device} has the sites and couplers, and no instructions yet. */
  static List<Instruction> read(List<InstructionCalibration> messages, Device device) {
    Checks.atMost("device.calibration.instructions", messages.size(), Limits.INSTRUCTIONS);
    Set<String> names = new HashSet<>();
    List<Instruction> instructions = new ArrayList<>();
    for (InstructionCalibration message : messages) {
      String field = "device.calibration.instructions[" + instructions.size() + "]";
      if (!names.add(message.getName())) {
        throw new InvalidInputException(
            field + ".name", Checks.quote(message.getName()) + " is calibrated twice");
      }
      instructions.add(new Instruction(message.getName(), places(field, message, device)));
    }
    return instructions;
  }

  private static List<Place> places(String field, InstructionCalibration message, Device device) {
    List<InstructionPlace> listed = message.getPlacesList();
    Checks.present(field + ".places", !listed.isEmpty());
    int width = width(message);
    OptionalDouble usualError =
        median(
            listed.stream()
                .filter(p -> p.hasError() && p.getError() < 1)
                .mapToDouble(InstructionPlace::getError));
    OptionalDouble usualSeconds =
        median(
            listed.stream()
                .filter(InstructionPlace::hasSeconds)
                .mapToDouble(InstructionPlace::getSeconds));
    Set<List<Integer>> seen = new HashSet<>();
    List<Place> places = new ArrayList<>();
    for (InstructionPlace place : listed) {
      try {
        int[] on =
            CircuitReader.distinct(
                "sites", place.getSitesCount(), place::getSites, device.size(), "sites");
        if (on.length != width || !seen.add(place.getSitesList())) {
          throw new InvalidInputException(
              "sites",
              on.length == width
                  ? "are listed twice"
                  : "needs %d, got %d".formatted(width, on.length));
        }
        Site site = device.site(on[0]);
        Place standIn = standIn(message.getName(), on, device);
        Place usual =
            switch (message.getName()) {
              case Instruction.MEASURE -> new Place(on, site.readoutError(), site.readoutSeconds());
              case Instruction.RESET -> new Place(on, usualError.orElse(0), site.resetSeconds());
              default ->
                  new Place(
                      on,
                      usualError.orElse(standIn.error()),
                      usualSeconds.orElse(standIn.seconds()));
            };
        places.add(
            new Place(
                on,
                place.hasError() ? Checks.error("error", place.getError()) : usual.error(),
                place.hasSeconds()
                    ? Checks.seconds("seconds", place.getSeconds())
                    : usual.seconds()));
      } catch (InvalidInputException problem) {
        throw problem.within(field + ".places[" + places.size() + "]");
      }
    }
    return places;
  }

  /** For a gate with no figures of its own, those that the router would assume. */
  private static Place standIn(String name, int[] on, Device device) {
    StandardGate gate = StandardGate.BY_NAME.get(name);
    if (gate != null && gate.qubits() == 1 && on.length == 1) {
      double[] unbound = new double[gate.parameters()];
      Arrays.fill(unbound, Double.NaN);
      if (new Operation.Named(gate, unbound).needsPulse()) {
        return new Place(on, device.site(on[0]).gateError(), device.site(on[0]).gateSeconds());
      }
    }
    int edge = gate != null && on.length == 2 ? device.graph().edge(on[0], on[1]) : -1;
    return edge >= 0 && GateFamily.of(name) == GateFamily.of(device.mainGate())
        ? new Place(on, device.coupler(edge).error(), device.coupler(edge).seconds())
        : new Place(on, 0, 0);
  }

  private static int width(InstructionCalibration message) {
    return switch (message.getName()) {
      case Instruction.MEASURE, Instruction.RESET, Instruction.DELAY -> 1;
      default ->
          GateFamily.of(message.getName()) != GateFamily.CX
              ? 2
              : Math.max(1, message.getPlaces(0).getSitesCount());
    };
  }

  private static OptionalDouble median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(sorted[sorted.length / 2]);
  }
}
