package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.GateFamily;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Site;
import dev.quell.v1.InstructionCalibration;
import dev.quell.v1.InstructionPlace;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;

/** Checks the instructions of a calibration message, and fills their gaps. */
final class InstructionReader {
  private InstructionReader() {}

  static List<Instruction> read(List<InstructionCalibration> messages, List<Site> sites) {
    Checks.atMost("device.calibration.instructions", messages.size(), Limits.INSTRUCTIONS);
    Set<String> names = new HashSet<>();
    List<Instruction> instructions = new ArrayList<>();
    for (InstructionCalibration message : messages) {
      String field = "device.calibration.instructions[" + instructions.size() + "]";
      if (!names.add(message.getName())) {
        throw new InvalidInputException(
            field + ".name", Checks.quote(message.getName()) + " is calibrated twice");
      }
      instructions.add(new Instruction(message.getName(), places(field, message, sites)));
    }
    return instructions;
  }

  private static List<Place> places(
      String field, InstructionCalibration message, List<Site> sites) {
    List<InstructionPlace> listed = message.getPlacesList();
    Checks.present(field + ".places", !listed.isEmpty());
    int width = width(message);
    double usualError =
        median(
            listed.stream()
                .filter(p -> p.hasError() && p.getError() < 1)
                .mapToDouble(InstructionPlace::getError));
    double usualSeconds =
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
                "sites", place.getSitesCount(), place::getSites, sites.size(), "sites");
        if (on.length != width || !seen.add(place.getSitesList())) {
          throw new InvalidInputException(
              "sites",
              on.length == width
                  ? "are listed twice"
                  : "needs %d, got %d".formatted(width, on.length));
        }
        Site site = sites.get(on[0]);
        Place usual =
            switch (message.getName()) {
              case Instruction.MEASURE -> new Place(on, site.readoutError(), site.readoutSeconds());
              case Instruction.RESET -> new Place(on, usualError, site.resetSeconds());
              default -> new Place(on, usualError, usualSeconds);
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

  private static int width(InstructionCalibration message) {
    return switch (message.getName()) {
      case Instruction.MEASURE, Instruction.RESET, Instruction.DELAY -> 1;
      default ->
          GateFamily.of(message.getName()) != GateFamily.CX
              ? 2
              : Math.max(1, message.getPlaces(0).getSitesCount());
    };
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
  }
}
