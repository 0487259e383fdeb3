package dev.quell.rpc.codec;

import static dev.quell.plan.Layout.NONE;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.device.Device;
import dev.quell.plan.Layout;
import dev.quell.v1.Pin;
import dev.quell.v1.RouteRequest;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The sites that a request allows, and those that its qubits must start on. */
final class SiteChoice {
  private static final String ALLOWED = "options.allowed_sites";
  private static final String LAYOUT = "initial_layout";
  private static final String PINS = "pins";
  private static final int MOST_LISTED = 40;
  private static final int MOST_PARTS_LISTED = 8;

  private final Device device;
  private final BitSet allowed = new BitSet();
  private final int @Nullable [] start;
  private final String startField;

  SiteChoice(RouteRequest message, Device whole, int qubitCount) {
    List<Integer> sites = message.getOptions().getAllowedSitesList();
    IntStream.of(CircuitReader.distinct(ALLOWED, sites.size(), sites::get, whole.size(), "sites"))
        .forEach(allowed::set);
    device = allowed.isEmpty() ? whole : whole.confinedTo(allowed);
    startField = message.hasInitialLayout() ? LAYOUT : PINS;
    if (message.hasInitialLayout()) {
      if (message.getPinsCount() > 0) {
        throw new InvalidInputException(PINS, "cannot be given together with initial_layout");
      }
      start = layout(message.getInitialLayout().getSitesList(), qubitCount);
    } else {
      start = message.getPinsCount() > 0 ? pinned(message.getPinsList(), qubitCount) : null;
    }
  }

  private int[] layout(List<Integer> sites, int qubitCount) {
    String field = LAYOUT + ".sites";
    if (sites.size() != qubitCount) {
      throw new InvalidInputException(
          field, "has %d entries for %d qubits".formatted(sites.size(), qubitCount));
    }
    return CircuitReader.distinct(field, sites.size(), sites::get, device.size(), "sites");
  }

  private int[] pinned(List<Pin> pins, int qubitCount) {
    int count = pins.size();
    int[] qubits =
        CircuitReader.distinct(
            PINS + ".qubit",
            count,
            i -> pins.get(i).getQubit(),
            qubitCount,
            "qubits in the circuit");
    int[] sites =
        CircuitReader.distinct(
            PINS + ".site",
            count,
            i -> pins.get(i).getSite(),
            device.size(),
            "sites on the device");
    int[] layout = Layout.empty(qubitCount);
    IntStream.range(0, count).forEach(i -> layout[qubits[i]] = sites[i]);
    return layout;
  }

  /** With every site that is not allowed out of service. */
  Device device() {
    return device;
  }

  /** With {@link Layout#NONE} for a qubit that the server places; null if it places all. */
  int @Nullable [] start() {
    return start;
  }

  /** That there is a working site for each used qubit, and an allowed one for each own one too. */
  void requireRoom(Circuit circuit, List<Integer> ownQubits) {
    BitSet used = circuit.usedQubits();
    if (!allowed.isEmpty()) {
      BitSet own = (BitSet) used.clone();
      ownQubits.forEach(own::set);
      if (own.cardinality() > allowed.cardinality()) {
        throw new InvalidInputException(
            ALLOWED,
            "too few; the circuit has %d qubits, and only %d are allowed: %s"
                .formatted(own.cardinality(), allowed.cardinality(), listed(allowed.stream())));
      }
      requireStarts(own, allowed, "which is not among those allowed");
    }
    BitSet working = new BitSet();
    IntStream.range(0, device.size()).filter(s -> device.site(s).inService()).forEach(working::set);
    if (used.cardinality() > working.cardinality()) {
      String problem =
          "uses %d qubits, but only %d sites are in service"
              .formatted(used.cardinality(), working.cardinality());
      throw allowed.isEmpty()
          ? new InvalidInputException("circuit", problem)
          : new InvalidInputException(
              ALLOWED,
              "too few; the circuit %s, and not %s"
                  .formatted(problem, listed(allowed.stream().filter(s -> !working.get(s)))));
    }
    requireStarts(used, working, "which is out of service");
  }

  private void requireStarts(BitSet qubits, BitSet sites, String otherwise) {
    for (int qubit : qubits.stream().toArray()) {
      if (start != null && start[qubit] != NONE && !sites.get(start[qubit])) {
        throw new InvalidInputException(
            startField, "puts qubit %d on site %d, %s".formatted(qubit, start[qubit], otherwise));
      }
    }
  }

  /** The router's refusal, under the field that caused it. The router knows only a device. */
  InvalidInputException explained(InvalidInputException misfit) {
    if (misfit.field().equals(LAYOUT)) {
      return new InvalidInputException(startField, misfit.problem());
    }
    List<int[]> parts =
        device.graph().components().stream().filter(part -> allowed.get(part[0])).toList();
    if (!misfit.field().equals("circuit") || parts.isEmpty()) {
      return misfit;
    }
    if (parts.size() == 1) {
      return new InvalidInputException(ALLOWED, misfit.problem());
    }
    String named =
        parts.stream()
            .limit(MOST_PARTS_LISTED)
            .map(part -> "[" + listed(IntStream.of(part)) + "]")
            .collect(Collectors.joining(", ", "", parts.size() > MOST_PARTS_LISTED ? ", ..." : ""));
    return new InvalidInputException(
        ALLOWED,
        "they are not connected, but in %d parts: %s; %s"
            .formatted(parts.size(), named, misfit.problem()));
  }

  private static String listed(IntStream numbers) {
    List<String> all = numbers.mapToObj(Integer::toString).toList();
    return String.join(", ", all.subList(0, Math.min(all.size(), MOST_LISTED)))
        + (all.size() > MOST_LISTED ? ", ..." : "");
  }
}
