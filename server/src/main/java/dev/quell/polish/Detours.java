package dev.quell.polish;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.cost.LossModel;
import dev.quell.device.Device;
import dev.quell.device.Hops;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.tokenswap.TokenSwapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds the swaps that let every instruction run where the device has it. The searches price the
 * other sites as dead, so there are usually none to add.
 *
 * <p>Method: before an instruction in a wrong place, token swapping takes its qubits to the nearest
 * right one, and the same swaps take them back. The ending allows no swap within it, so its qubits
 * are matched to sites by augmenting paths, nearest first, and moved there once.
 */
public final class Detours {
  private final Problem problem;
  private final BlockGraph blocks;
  private final Device device;
  private final Hops hops;
  private final TokenSwapper swapper;

  /** For each qubit, the instructions of its ending that some site lacks. */
  private final Map<Integer, Set<String>> endingNeeds = new TreeMap<>();

  private final boolean needed;

  public Detours(Problem problem) {
    this.problem = problem;
    blocks = problem.blocks();
    device = problem.model().device();
    hops = new Hops(device.graph(), edge -> true);
    double[] cost = new double[device.graph().edgeCount()];
    Arrays.setAll(cost, problem.model()::gateLoss);
    swapper = new TokenSwapper(device.graph(), cost);
    for (int index : blocks.ending()) {
      Operation operation = blocks.circuit().operation(index);
      if (isRestricted(operation)) {
        endingNeeds
            .computeIfAbsent(operation.qubits()[0], qubit -> new HashSet<>())
            .add(operation.instruction());
      }
    }
    needed = blocks.circuit().anywhere(this::isRestricted);
  }

  private boolean isRestricted(Operation operation) {
    Instruction instruction = device.instruction(operation.instruction());
    return instruction != null
        && (instruction.width() > 1 || instruction.places().size() < device.size());
  }

  /** The route must place every qubit. Null if some qubit can reach no right place. */
  public @Nullable Route addTo(Route route) {
    if (!needed) {
      return route;
    }
    Layout layout = new Layout(device.graph(), route.start());
    Route.Builder builder = new Route.Builder();
    for (int move = 0; move < route.length(); move++) {
      problem.stop().checkCancelled();
      int node = route.nodes()[move];
      int[] way =
          node == NONE
              ? new int[0]
              : wayToPlace(blocks.circuit().operation(blocks.node(node).operations()[0]), layout);
      if (way == null) {
        return null;
      }
      IntStream.of(way).forEach(edge -> builder.add(NONE, edge));
      builder.add(node, route.swaps()[move]);
      if (move < route.length() - 1) {
        IntStream.of(Route.reverse(way)).forEach(edge -> builder.add(NONE, edge));
      } else {
        IntStream.of(way).forEach(layout::swap);
      }
      if (route.swaps()[move] != NONE) {
        layout.swap(route.swaps()[move]);
      }
    }
    int[] way = wayToEnding(layout);
    if (way == null) {
      return null;
    }
    IntStream.of(way).forEach(edge -> builder.add(NONE, edge));
    return builder.from(route.start());
  }

  private int @Nullable [] wayToPlace(Operation operation, Layout layout) {
    Instruction instruction = device.instruction(operation.instruction());
    int[] from = IntStream.of(operation.qubits()).map(layout::siteOf).toArray();
    if (instruction == null || instruction.at(from) != null) {
      return new int[0];
    }
    return instruction.places().stream()
        .filter(place -> swapper.canReach(from, place.sites()))
        .filter(
            place ->
                from.length != 2 || device.graph().edge(place.sites()[0], place.sites()[1]) >= 0)
        .min(Comparator.comparingDouble(place -> price(from, place)))
        .map(place -> swapper.swaps(from, place.sites()))
        .orElse(null);
  }

  private double price(int[] from, Place place) {
    int distance =
        IntStream.range(0, from.length).map(i -> hops.between(from[i], place.sites()[i])).sum();
    return 2 * Node.SWAP_GATES * distance
        + LossModel.loss(place.error()) * problem.prices().perLoss;
  }

  private int @Nullable [] wayToEnding(Layout layout) {
    Layout goal = new Layout(device.graph(), Layout.empty(blocks.qubitCount()));
    List<Integer> misplaced = new ArrayList<>();
    for (int qubit : endingNeeds.keySet()) {
      if (canEnd(qubit, layout.siteOf(qubit))) {
        goal.put(qubit, layout.siteOf(qubit));
      } else {
        misplaced.add(qubit);
      }
    }
    for (int qubit : misplaced) {
      if (!assign(qubit, layout, goal, new BitSet())) {
        return null;
      }
    }
    int[] from = Layout.empty(blocks.qubitCount());
    endingNeeds.keySet().forEach(qubit -> from[qubit] = layout.siteOf(qubit));
    return misplaced.isEmpty() ? new int[0] : swapper.swaps(from, goal.sites());
  }

  private boolean canEnd(int qubit, int site) {
    return endingNeeds.getOrDefault(qubit, Set.of()).stream()
        .allMatch(name -> device.offers(name, site));
  }

  private boolean assign(int qubit, Layout layout, Layout goal, BitSet tried) {
    problem.stop().checkCancelled();
    int from = layout.siteOf(qubit);
    List<Integer> options =
        IntStream.range(0, device.size())
            .filter(site -> hops.between(from, site) != Hops.UNREACHABLE && canEnd(qubit, site))
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(site -> goal.qubitAt(site) != NONE)
                    .thenComparingInt(site -> hops.between(from, site)))
            .toList();
    for (int site : options) {
      if (!tried.get(site)) {
        tried.set(site);
        if (goal.qubitAt(site) == NONE || assign(goal.qubitAt(site), layout, goal, tried)) {
          goal.put(qubit, site);
          return true;
        }
      }
    }
    return false;
  }
}
