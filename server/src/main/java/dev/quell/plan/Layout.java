package dev.quell.plan;

import dev.quell.device.CouplingGraph;
import java.util.Arrays;

/** Which qubit is on which site, in both directions. Mutable. {@link #NONE} marks a gap. */
public final class Layout {
  public static final int NONE = -1;

  private final CouplingGraph graph;
  private final int[] siteOf;
  private final int[] qubitAt;

  public Layout(CouplingGraph graph, int[] siteOf) {
    this.graph = graph;
    this.siteOf = siteOf.clone();
    qubitAt = empty(graph.size());
    for (int qubit = 0; qubit < siteOf.length; qubit++) {
      if (siteOf[qubit] != NONE) {
        qubitAt[siteOf[qubit]] = qubit;
      }
    }
  }

  public static int[] empty(int length) {
    int[] none = new int[length];
    Arrays.fill(none, NONE);
    return none;
  }

  public int siteOf(int qubit) {
    return siteOf[qubit];
  }

  public int qubitAt(int site) {
    return qubitAt[site];
  }

  /** The site of each qubit. A live view. */
  public int[] sites() {
    return siteOf;
  }

  /** The edge between two qubits' sites, or -1. */
  public int edgeBetween(int a, int b) {
    return graph.edge(siteOf[a], siteOf[b]);
  }

  public void swap(int edge) {
    exchange(graph.low(edge), graph.high(edge));
  }

  public void exchange(int a, int b) {
    int moved = qubitAt[a];
    put(qubitAt[b], a);
    put(moved, b);
  }

  public void put(int qubit, int site) {
    qubitAt[site] = qubit;
    if (qubit != NONE) {
      siteOf[qubit] = site;
    }
  }
}
