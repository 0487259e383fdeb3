package dev.quell.plan;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The connected part of a device that each interacting qubit lives in. Swaps never leave a part, so
 * each group of qubits that blocks connect must fit into one.
 *
 * <p>Method: bin packing by backtracking, largest group and largest part first. Exact unless it
 * runs out of steps, which takes dozens of groups that only just fit.
 */
public final class PartAssignment {
  private static final int MOST_STEPS = 200_000;

  private final List<int[]> parts;
  private final int[] partOfSite;
  private final int[] partOfQubit;
  private int steps;

  /** Throws {@link InvalidInputException} if the circuit does not fit. */
  public PartAssignment(CouplingGraph graph, BlockGraph blocks, int @Nullable [] fixedStart) {
    parts = graph.components();
    partOfSite = new int[graph.size()];
    for (int part = 0; part < parts.size(); part++) {
      for (int site : parts.get(part)) {
        partOfSite[site] = part;
      }
    }
    partOfQubit = new int[blocks.qubitCount()];
    if (fixedStart != null) {
      Arrays.setAll(partOfQubit, qubit -> partOfSite[fixedStart[qubit]]);
      requireConnected(blocks.interactions(), fixedStart);
    } else if (blocks.activeQubits().length > parts.get(0).length) {
      pack(blocks.interactions().components().stream().filter(g -> g.length > 1).toList());
    }
  }

  /** The sites that a qubit may start on. */
  public int[] sitesFor(int qubit) {
    return parts.get(partOfQubit[qubit]);
  }

  public boolean allows(int qubit, int site) {
    return partOfQubit[qubit] == partOfSite[site];
  }

  private void requireConnected(CouplingGraph interactions, int[] start) {
    for (int pair = 0; pair < interactions.edgeCount(); pair++) {
      int a = interactions.low(pair);
      int b = interactions.high(pair);
      if (partOfQubit[a] != partOfQubit[b]) {
        throw new InvalidInputException(
            "initial_layout",
            "qubits %d and %d share a gate, but no couplers connect their sites %d and %d"
                .formatted(a, b, start[a], start[b]));
      }
    }
  }

  private void pack(List<int[]> groups) {
    if (groups.get(0).length > parts.get(0).length) {
      throw new InvalidInputException(
          "circuit",
          "%d qubits interact, but the largest connected part of the device has %d"
              .formatted(groups.get(0).length, parts.get(0).length));
    }
    int[] room = parts.stream().mapToInt(part -> part.length).toArray();
    if (!pack(groups, 0, room)) {
      throw new InvalidInputException(
          "circuit",
          "found no way to fit interacting groups of %s qubits into connected parts of %s"
              .formatted(sizes(groups), sizes(parts)));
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

  private static List<Integer> sizes(List<int[]> sets) {
    return sets.stream().map(set -> set.length).filter(size -> size > 1).limit(50).toList();
  }
}
