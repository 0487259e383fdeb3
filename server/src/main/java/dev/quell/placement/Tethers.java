package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Node;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * What a problem's pins ask of an embedding. A tether ties a vertex to a site. A strict one must be
 * met, and a loose one costs a swap for each hop between the two. The sites of pinned qubits that
 * are on no vertex are kept free.
 */
public final class Tethers {
  static final Tethers ABSENT = new Tethers(List.of(), new BitSet(), false, 0);

  /**
   * One pin.
   *
   * @param toSite the hops to its site from each site of the device
   * @param toVertex the hops to its vertex from each vertex of the shape
   */
  record Tether(int vertex, int site, int[] toSite, int[] toVertex) {}

  final Tether[] all;
  final boolean strict;
  final double lossPerHop;
  private final BitSet keptFree;

  private Tethers(List<Tether> all, BitSet keptFree, boolean strict, double lossPerHop) {
    this.all = all.toArray(Tether[]::new);
    this.keptFree = keptFree;
    this.strict = strict;
    this.lossPerHop = lossPerHop;
  }

  /** For the circuit's own interactions, whose vertices are its qubits. */
  public static Tethers strict(Problem problem, Pins pins) {
    List<Tether> all = new ArrayList<>();
    BitSet keptFree = new BitSet();
    tie(problem, problem.blocks().interactions(), pins, qubit -> qubit, all, keptFree);
    return new Tethers(all, keptFree, true, 0);
  }

  /** The functions give each interacting qubit's vertex at one end, or {@code NONE}. */
  public static Tethers loose(
      Problem problem, CouplingGraph shape, IntUnaryOperator atEntry, IntUnaryOperator atExit) {
    List<Tether> all = new ArrayList<>();
    BitSet keptFree = new BitSet();
    tie(problem, shape, problem.ends().entry(), atEntry, all, keptFree);
    tie(problem, shape, problem.ends().exit(), atExit, all, keptFree);
    return new Tethers(all, keptFree, false, Node.SWAP_GATES * problem.prices().unitLoss);
  }

  private static void tie(
      Problem problem,
      CouplingGraph shape,
      Pins pins,
      IntUnaryOperator vertexOf,
      List<Tether> all,
      BitSet keptFree) {
    for (int qubit : pins.qubits()) {
      int site = pins.siteOf(qubit);
      boolean idle = problem.blocks().interactions().degree(qubit) == 0;
      int vertex = idle ? NONE : vertexOf.applyAsInt(qubit);
      if (vertex == NONE) {
        keptFree.set(site);
      } else {
        all.add(new Tether(vertex, site, hopsTo(problem.graph(), site), hopsTo(shape, vertex)));
      }
    }
  }

  private static int[] hopsTo(CouplingGraph graph, int goal) {
    Hops hops = new Hops(graph, edge -> true);
    return IntStream.range(0, graph.size()).map(other -> hops.between(goal, other)).toArray();
  }

  boolean keepsFree(int site) {
    return keptFree.get(site);
  }

  /** By how many hops a vertex on a site misses its own tethers. */
  int hops(int vertex, int site) {
    int hops = 0;
    for (Tether tether : all) {
      hops += tether.vertex == vertex ? tether.toSite[site] : 0;
    }
    return hops;
  }

  /** The least by which the other vertices without a site will then miss theirs. */
  double hopsAhead(int vertex, int site, int[] siteOf) {
    double hops = 0;
    for (Tether tether : all) {
      if (tether.vertex != vertex && siteOf[tether.vertex] == NONE) {
        hops += Math.max(0, tether.toSite[site] - tether.toVertex[vertex]);
      }
    }
    return hops;
  }

  /** Whether a vertex may be on a site, as far as distances tell. */
  boolean allow(int vertex, int site) {
    for (Tether tether : all) {
      int slack = strict ? tether.toVertex[vertex] : Hops.UNREACHABLE - 1;
      if (tether.toSite[site] > slack && tether.toVertex[vertex] != Hops.UNREACHABLE) {
        return false;
      }
    }
    return !keepsFree(site);
  }
}
