package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.GateRotations;
import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.search.pauli.Program.Piece;
import dev.quell.tokenswap.TokenSwapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a rewriting begin where its problem says, by swaps before its first network. */
public final class RewritingEnds {
  private RewritingEnds() {}

  /**
   * A region in which the tokens are on some sites, none of them an idle qubit's pin, and which has
   * their own pins too; null if there is none.
   */
  public static @Nullable Region region(Problem problem, Program program, int[] held) {
    IntStream pinned =
        IntStream.of(program.qubits()).map(problem.ends()::siteOf).filter(site -> site != NONE);
    return Region.around(
        problem, IntStream.concat(IntStream.of(held), pinned).distinct().toArray());
  }

  /** The rewriting must be on a {@link #region}. */
  public static Rewriting addTo(Problem problem, Region region, Rewriting rewriting) {
    int[] entry = rewriting.networks().get(0).entry();
    int[] goal = pinnedSlots(problem, region, rewriting.qubits());
    int[] from =
        IntStream.range(0, goal.length).map(t -> goal[t] == NONE ? NONE : entry[t]).toArray();
    int[] way = swapper(region).swaps(from, goal);
    if (way.length == 0) {
      return rewriting;
    }
    int[] start = swaps(region, entry, way).exit();
    List<Piece> pieces = new ArrayList<>(rewriting.pieces());
    List<Network> networks = new ArrayList<>(rewriting.networks());
    pieces.add(0, new Piece(new int[0], new int[0]));
    networks.add(0, swaps(region, start, Route.reverse(way)));
    return new Rewriting(rewriting.qubits(), pieces, networks, rewriting.sites());
  }

  /** For each token. A spare one stands for the idle qubit that is pinned to its first slot. */
  private static int[] pinnedSlots(Problem problem, Region region, int[] qubits) {
    Pins pins = problem.ends().entry();
    Layout slots = new Layout(problem.graph(), region.sites());
    int[] slotOf = Layout.empty(region.sites().length);
    for (int qubit : pins.qubits()) {
      int slot = slots.qubitAt(pins.siteOf(qubit));
      int token = Arrays.binarySearch(qubits, qubit);
      if (slot != NONE) {
        slotOf[token >= 0 ? token : slot] = slot;
      }
    }
    return slotOf;
  }

  /** For a region's slots. */
  public static TokenSwapper swapper(Region region) {
    CouplingGraph graph = region.graph();
    return new TokenSwapper(
        graph, IntStream.range(0, graph.edgeCount()).mapToDouble(e -> 1).toArray());
  }

  /** A network that only swaps some edges, with three moves each. */
  public static Network swaps(Region region, int[] entry, int[] edges) {
    CouplingGraph graph = region.graph();
    Layout layout = new Layout(graph, entry);
    IntList steps = new IntList();
    for (int edge : edges) {
      layout.swap(edge);
      for (int sigma : new int[] {GateRotations.Z, GateRotations.X, GateRotations.Z}) {
        steps.add(Move.gate(graph.low(edge), sigma, graph.high(edge), sigma ^ GateRotations.Y));
      }
    }
    return new Network(entry, steps.toArray(), layout.sites(), 1);
  }
}
