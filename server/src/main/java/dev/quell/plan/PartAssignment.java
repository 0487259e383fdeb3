package dev.quell.plan;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The connected part of a device that each interacting qubit lives in. Swaps never leave a part, so
 * each group of qubits that blocks connect must fit into one, and a pin decides which.
 *
 * <p>Method: bin packing by backtracking, largest group and largest part first. Exact unless it
 * runs out of steps, which takes dozens of groups that only just fit.
 */
public final class PartAssignment {
  private static final int MOST_STEPS = 200_000;
  private static final int MOST_LISTED = 50;
  private static final String ENTRY = "initial_layout";
  private static final String EXIT = "final_layout";

  private final List<int[]> parts;
  private final int[] partOfSite;
  private final int[] partOfQubit;
  private int steps;

  /** Throws {@link InvalidInputException} if the circuit does not fit. */
  public PartAssignment(Device device, BlockGraph blocks, Ends ends) {
    parts = device.graph().components();
    partOfSite = new int[device.size()];
    for (int part = 0; part < parts.size(); part++) {
      for (int site : parts.get(part)) {
        partOfSite[site] = part;
      }
    }
    partOfQubit = new int[blocks.qubitCount()];
    requireSites(ENTRY, ends.entry(), device, blocks);
    requireSites(EXIT, ends.exit(), device, blocks);
    if (ends.areFree() && blocks.activeQubits().length <= parts.get(0).length) {
      return;
    }
    requireConnected(blocks.interactions(), ends);
    int[] room = parts.stream().mapToInt(part -> part.length).toArray();
    List<int[]> free = new ArrayList<>();
    for (int[] group : blocks.interactions().components()) {
      if (IntStream.of(group).anyMatch(ends::holds)) {
        settle(group, ends, room);
      } else if (group.length > 1) {
        free.add(group);
      }
    }
    requireRoom(room, blocks, ends);
    pack(free, room, ends.areFree() ? "" : ", besides what the pinned qubits need");
  }

  /** The sites that a qubit may start on. */
  public int[] sitesFor(int qubit) {
    return parts.get(partOfQubit[qubit]);
  }

  public boolean allows(int qubit, int site) {
    return partOfQubit[qubit] == partOfSite[site];
  }

  private static void requireSites(String field, Pins pins, Device device, BlockGraph blocks) {
    int[] qubitAt = Layout.empty(device.size());
    for (int qubit : pins.qubits()) {
      int site = pins.siteOf(qubit);
      if (qubit >= blocks.qubitCount() || site < 0 || site >= device.size()) {
        throw new InvalidInputException(
            field,
            "puts qubit %d on site %d, but there are %d qubits and %d sites"
                .formatted(qubit, site, blocks.qubitCount(), device.size()));
      }
      if (qubitAt[site] != Layout.NONE) {
        throw new InvalidInputException(
            field, "puts qubits %d and %d both on site %d".formatted(qubitAt[site], qubit, site));
      }
      qubitAt[site] = qubit;
    }
    int[] unplaced =
        IntStream.range(0, blocks.qubitCount())
            .filter(qubit -> blocks.isUsed(qubit) && !pins.holds(qubit))
            .toArray();
    long working =
        IntStream.range(0, device.size())
            .filter(site -> device.site(site).inService() && !pins.takes(site))
            .count();
    if (!pins.isEmpty() && unplaced.length > working) {
      throw new InvalidInputException(
          field,
          "leaves %d sites in service for the %d qubits %s"
              .formatted(working, unplaced.length, listed(IntStream.of(unplaced))));
    }
  }

  private void requireConnected(CouplingGraph interactions, Ends ends) {
    for (int qubit : ends.exit().qubits()) {
      int from = ends.siteOf(qubit);
      int to = ends.exit().siteOf(qubit);
      if (partOfSite[from] != partOfSite[to]) {
        throw new InvalidInputException(
            EXIT,
            "qubit %d must go from site %d to site %d, but no couplers connect them"
                .formatted(qubit, from, to));
      }
    }
    for (int pair = 0; pair < interactions.edgeCount(); pair++) {
      requireConnected(interactions.low(pair), interactions.high(pair), "share a gate", ends);
    }
  }

  private void requireConnected(int a, int b, String link, Ends ends) {
    if (ends.holds(a) && ends.holds(b) && partOf(a, ends) != partOf(b, ends)) {
      throw new InvalidInputException(
          field(ends, IntStream.of(a, b)),
          "qubits %d and %d %s, but no couplers connect their sites %d and %d"
              .formatted(a, b, link, ends.siteOf(a), ends.siteOf(b)));
    }
  }

  private int partOf(int pinned, Ends ends) {
    return partOfSite[ends.siteOf(pinned)];
  }

  /** Puts a group in the part that its pins are in. */
  private void settle(int[] group, Ends ends, int[] room) {
    int pinned = IntStream.of(group).filter(ends::holds).findFirst().orElseThrow();
    for (int qubit : group) {
      requireConnected(pinned, qubit, "interact through others", ends);
      partOfQubit[qubit] = partOf(pinned, ends);
    }
    room[partOf(pinned, ends)] -= group.length;
  }

  private void requireRoom(int[] room, BlockGraph blocks, Ends ends) {
    for (int part = 0; part < room.length; part++) {
      if (room[part] < 0) {
        int crowded = part;
        int[] pinned =
            IntStream.range(0, blocks.qubitCount())
                .filter(qubit -> ends.holds(qubit) && partOfQubit[qubit] == crowded)
                .toArray();
        throw new InvalidInputException(
            field(ends, IntStream.of(pinned)),
            "qubits %s on sites %s and those that they interact with need %d connected sites, but there are only the %d sites %s"
                .formatted(
                    listed(IntStream.of(pinned)),
                    listed(IntStream.of(pinned).map(ends::siteOf)),
                    parts.get(part).length - room[part],
                    parts.get(part).length,
                    listed(IntStream.of(parts.get(part)))));
      }
    }
  }

  private static String field(Ends ends, IntStream qubits) {
    return qubits.allMatch(ends.entry()::holds) ? ENTRY : EXIT;
  }

  private void pack(List<int[]> groups, int[] room, String besides) {
    if (!groups.isEmpty() && groups.get(0).length > parts.get(0).length) {
      throw new InvalidInputException(
          "circuit",
          "%d qubits interact, but the largest connected part of the device has %d"
              .formatted(groups.get(0).length, parts.get(0).length));
    }
    if (!pack(groups, 0, room)) {
      throw new InvalidInputException(
          "circuit",
          "found no way to fit interacting groups of %s qubits into connected parts of %s%s"
              .formatted(sizes(groups), sizes(parts), besides));
    }
  }

  private boolean pack(List<int[]> groups, int next, int[] room) {
    if (next == groups.size()) {
      return true;
    }
    int[] group = groups.get(next);
    Set<Integer> triedRooms = new HashSet<>();
    for (int part = 0; part < room.length && steps < MOST_STEPS; part++) {
      if (room[part] >= group.length && triedRooms.add(room[part])) {
        steps++;
        room[part] -= group.length;
        if (pack(groups, next + 1, room)) {
          for (int qubit : group) {
            partOfQubit[qubit] = part;
          }
          return true;
        }
        room[part] += group.length;
      }
    }
    return false;
  }

  private static String sizes(List<int[]> sets) {
    return listed(sets.stream().mapToInt(set -> set.length).filter(size -> size > 1));
  }

  private static String listed(IntStream numbers) {
    return Arrays.toString(numbers.limit(MOST_LISTED).toArray());
  }
}
