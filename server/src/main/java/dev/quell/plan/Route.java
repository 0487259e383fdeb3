package dev.quell.plan;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;

/**
 * A routed circuit at the level of nodes: what the searches produce and improve.
 *
 * <p>Move {@code i} runs node {@code nodes[i]} and then swaps edge {@code swaps[i]}. Either may be
 * {@link Layout#NONE}; a move with both is a fused swap. The arrays are never written to.
 *
 * @param start the site of each qubit; a qubit in no block may have none yet
 */
public record Route(int[] start, int[] nodes, int[] swaps) {
  public int length() {
    return nodes.length;
  }

  public Route startingFrom(int[] sites) {
    return new Route(sites, nodes, swaps);
  }

  /** The site of each qubit after the last move. */
  public int[] end(CouplingGraph graph) {
    Layout layout = new Layout(graph, start);
    for (int edge : swaps) {
      if (edge != Layout.NONE) {
        layout.swap(edge);
      }
    }
    return layout.sites();
  }

  /** The same moves from last to first, which routes the reversed circuit. */
  public Route reversed(CouplingGraph graph) {
    return new Route(end(graph), reverse(nodes), reverse(swaps));
  }

  /** The nodes in the order in which they run. */
  public int[] nodeOrder() {
    return present(nodes);
  }

  /** The edges that are swapped, in order. */
  public int[] swapOrder() {
    return present(swaps);
  }

  public static int[] reverse(int[] values) {
    int[] reversed = new int[values.length];
    for (int i = 0; i < values.length; i++) {
      reversed[values.length - 1 - i] = values[i];
    }
    return reversed;
  }

  private static int[] present(int[] values) {
    IntList present = new IntList();
    for (int value : values) {
      if (value != Layout.NONE) {
        present.add(value);
      }
    }
    return present.toArray();
  }

  /** Collects moves. */
  public static final class Builder {
    private final IntList nodes = new IntList();
    private final IntList swaps = new IntList();

    /** Ignores a move that does nothing. */
    public void add(int node, int swap) {
      if (node != Layout.NONE || swap != Layout.NONE) {
        nodes.add(node);
        swaps.add(swap);
      }
    }

    public Route from(int[] start) {
      return new Route(start, nodes.toArray(), swaps.toArray());
    }
  }
}
