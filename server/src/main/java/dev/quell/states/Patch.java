package dev.quell.states;

import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;

/**
 * The pairs of some placed qubits on which a preparation may have gates: their good couplers, and
 * the cheapest other pairs that connect them. The router will add swaps for those that are apart.
 */
final class Patch {
  /** Times the median coupler's loss. */
  private static final double NOISY = 4;

  private record Pair(int a, int b, double loss, double seconds, boolean isGood) {}

  final int[] sites;
  final CouplingGraph graph;
  final double[] loss;
  final double[] seconds;
  final double[] waitingRate;

  Patch(LossModel model, int[] sites) {
    this.sites = sites;
    UnionFind<Integer> parts = new UnionFind<>(Set.of());
    IntStream.range(0, sites.length).forEach(parts::addElement);
    List<Pair> kept = new ArrayList<>();
    for (Pair pair : cheapestFirst(model, sites)) {
      if (pair.isGood || !parts.inSameSet(pair.a, pair.b)) {
        parts.union(pair.a, pair.b);
        kept.add(pair);
      }
    }
    graph = new CouplingGraph(sites.length, kept.stream().map(p -> new int[] {p.a, p.b}).toList());
    loss = kept.stream().mapToDouble(Pair::loss).toArray();
    seconds = kept.stream().mapToDouble(Pair::seconds).toArray();
    waitingRate = IntStream.of(sites).mapToDouble(model::waitingRate).toArray();
  }

  private static List<Pair> cheapestFirst(LossModel model, int[] sites) {
    CouplingGraph chip = model.device().graph();
    double usualLoss =
        median(IntStream.range(0, chip.edgeCount()).mapToDouble(model::gateLoss).toArray());
    double usualSeconds =
        median(IntStream.range(0, chip.edgeCount()).mapToDouble(model::gateSeconds).toArray());
    Hops hops = new Hops(chip, edge -> true);
    List<Pair> pairs = new ArrayList<>();
    for (int a = 0; a < sites.length; a++) {
      for (int b = 0; b < a; b++) {
        int edge = chip.edge(sites[a], sites[b]);
        int apart = hops.between(sites[a], sites[b]);
        if (edge >= 0) {
          double own = model.gateLoss(edge);
          pairs.add(new Pair(a, b, own, model.gateSeconds(edge), own <= NOISY * usualLoss));
        } else if (apart != Hops.UNREACHABLE) {
          int gates = 3 * apart - 2;
          pairs.add(new Pair(a, b, gates * usualLoss, gates * usualSeconds, false));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(Pair::loss));
    return pairs;
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }

  /** Those of the qubits that are left whose removal parts no others, by depth-first search. */
  int[] removable(boolean[] gone) {
    int[] depth = new int[sites.length];
    boolean[] cuts = new boolean[sites.length];
    for (int qubit = 0; qubit < sites.length; qubit++) {
      if (!gone[qubit] && depth[qubit] == 0) {
        markCuts(qubit, 1, gone, depth, cuts);
      }
    }
    return IntStream.range(0, sites.length).filter(q -> !gone[q] && !cuts[q]).toArray();
  }

  /** Returns the least depth that the qubit's subtree has an edge to. */
  private int markCuts(int qubit, int own, boolean[] gone, int[] depth, boolean[] cuts) {
    depth[qubit] = own;
    int least = own;
    int hanging = 0;
    for (int next : graph.neighbours(qubit)) {
      if (!gone[next] && depth[next] == 0) {
        int reached = markCuts(next, own + 1, gone, depth, cuts);
        hanging += reached >= own ? 1 : 0;
        least = Math.min(least, reached);
      } else if (!gone[next]) {
        least = Math.min(least, depth[next]);
      }
    }
    cuts[qubit] = hanging > (own == 1 ? 1 : 0);
    return least;
  }
}
