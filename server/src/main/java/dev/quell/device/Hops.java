package dev.quell.device;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Numbers of edges between sites, by a breadth-first search from each site that is asked about.
 * Safe to share between threads.
 */
public final class Hops {
  public static final int UNREACHABLE = 1 << 20;

  /** Its final field makes a row safe to read from a thread that did not write it. */
  private record Row(int[] hops) {}

  private final CouplingGraph graph;
  private final IntPredicate usable;
  private final Row[] rows;

  public Hops(CouplingGraph graph, IntPredicate usableEdge) {
    this.graph = graph;
    usable = usableEdge;
    rows = new Row[graph.size()];
  }

  public int between(int from, int to) {
    Row row = rows[from];
    if (row == null) {
      row = search(from);
      rows[from] = row;
    }
    return row.hops[to];
  }

  private Row search(int source) {
    int[] hops = new int[graph.size()];
    Arrays.fill(hops, UNREACHABLE);
    hops[source] = 0;
    int[] queue = new int[graph.size()];
    queue[0] = source;
    for (int head = 0, tail = 1; head < tail; head++) {
      int site = queue[head];
      for (int k = 0; k < graph.degree(site); k++) {
        int next = graph.neighbours(site)[k];
        if (hops[next] == UNREACHABLE && usable.test(graph.edges(site)[k])) {
          hops[next] = hops[site] + 1;
          queue[tail++] = next;
        }
      }
    }
    return new Row(hops);
  }
}
