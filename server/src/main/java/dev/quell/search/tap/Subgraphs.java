package dev.quell.search.tap;

import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.matching.SparseEdmondsMaximumCardinalityMatching;
import org.jgrapht.graph.AsSubgraph;
import org.jgrapht.graph.DefaultEdge;

/** Sets of sites for an allocation to stay on: one for each interacting qubit, and connected. */
public final class Subgraphs {
  private Subgraphs() {}

  /**
   * Grows a set in each part of the device that has qubits, from a site of {@code preferred} or a
   * random one. It takes preferred neighbours first, and otherwise random ones.
   *
   * @return a site for each interacting qubit
   */
  public static int[] grow(Problem problem, int[] preferred, SplittableRandom random) {
    CouplingGraph graph = problem.graph();
    boolean[] isPreferred = new boolean[graph.size()];
    IntStream.of(preferred)
        .filter(site -> site != Layout.NONE)
        .forEach(site -> isPreferred[site] = true);
    Layout layout = new Layout(graph, Layout.empty(problem.blocks().qubitCount()));
    IntList taken = new IntList();
    for (int qubit : problem.blocks().activeQubits()) {
      IntList options = new IntList();
      for (int i = 0; i < taken.size(); i++) {
        for (int site : graph.neighbours(taken.get(i))) {
          if (layout.qubitAt(site) == Layout.NONE && problem.parts().allows(qubit, site)) {
            options.add(site);
          }
        }
      }
      int[] free = options.size() > 0 ? options.toArray() : problem.parts().sitesFor(qubit);
      int[] best = IntStream.of(free).filter(site -> isPreferred[site]).toArray();
      int[] from = best.length > 0 ? best : free;
      int site = from[random.nextInt(from.length)];
      layout.put(qubit, site);
      taken.add(site);
    }
    return layout.sites();
  }

  /** As many edges among the sites as can run at once. */
  static List<int[]> matching(CouplingGraph graph, int[] sites) {
    Graph<Integer, DefaultEdge> whole = graph.toJGraphT();
    Set<Integer> vertices =
        new TreeSet<>(IntStream.of(sites).filter(site -> site != Layout.NONE).boxed().toList());
    Graph<Integer, DefaultEdge> induced = new AsSubgraph<>(whole, vertices);
    return new SparseEdmondsMaximumCardinalityMatching<>(induced)
        .getMatching().getEdges().stream()
            .map(edge -> new int[] {whole.getEdgeSource(edge), whole.getEdgeTarget(edge)})
            .sorted(Arrays::compare)
            .toList();
  }
}
