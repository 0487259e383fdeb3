package dev.quell.search.line;

import static dev.quell.plan.Layout.NONE;

import com.google.common.base.Suppliers;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Precedence;
import dev.quell.circuit.Rounds;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.placement.Tethers;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.search.Findings;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.work.Knob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes a circuit in which most pairs of qubits meet once, along a line of sites.
 *
 * <p>Method: reverse the line by swaps of neighbours, in parallel layers, so that every two qubits
 * cross exactly once. Two qubits run their blocks as they cross, fused with the swap, and wait if
 * those are not ready. A complete commuting group on n qubits takes n layers, and a Fourier
 * transform 2n - 3. Gives up if the waits deadlock. O(n²) time for those.
 *
 * <p>Source: Kivlichan et al., "Quantum simulation of electronic structure with linear depth and
 * connectivity", Phys. Rev. Lett. 120, 110501 (2018).
 */
public final class LineReversal implements Search {
  private final Setting setting;
  private final Problem problem;
  private final BlockGraph blocks;
  private final int[] qubits;

  /** Those that do not deadlock, on a line whose sites and edges are numbered along it. */
  private final Supplier<List<Route>> reversals;

  public LineReversal(Setting setting) {
    this.setting = setting;
    problem = setting.problem();
    blocks = problem.blocks();
    qubits = blocks.activeQubits();
    reversals =
        Suppliers.memoize(
            () ->
                Stream.of(qubits, byLastRound())
                    .map(this::reversal)
                    .filter(Objects::nonNull)
                    .toList());
  }

  /** Whether enough pairs meet, few enough times, for crossing all of them to have a chance. */
  @Override
  public boolean suits(Turn turn) {
    long pairs = blocks.interactions().edgeCount();
    long allPairs = (long) qubits.length * (qubits.length - 1) / 2;
    return turn.standing().wantsPlacement()
        && !problem.hasFixedEnd()
        && (double) pairs / allPairs >= problem.tuning().get(Knob.LINE_LEAST_DENSITY)
        && blocks.blockCount() <= 2 * pairs
        && !reversals.get().isEmpty();
  }

  @Override
  public Findings take(Turn turn, SplittableRandom random) {
    long steps = Embedder.steps(problem.tuning().get(Knob.LINE_SHARE) * turn.work());
    return new Findings.Plain(
        routes(steps, random.split()).stream()
            .map(route -> setting.pricer().tidyAndPrice("line_network", route))
            .toList());
  }

  /** Routes along the quietest lines found in some number of steps; there may be none. */
  private List<Route> routes(long steps, SplittableRandom random) {
    List<Route> routes = new ArrayList<>();
    Footprint footprint = Footprint.line(problem, qubits, 1.5);
    List<Route> all = reversals.get();
    // Where a line should lie depends on the order only if qubits are pinned.
    for (List<Route> sharing :
        problem.ends().areFree() ? List.of(all) : all.stream().map(List::of).toList()) {
      int[] place = sharing.get(0).start();
      Tethers tethers =
          Tethers.loose(
              problem, footprint.shape(), q -> place[q], q -> qubits.length - 1 - place[q]);
      for (int[] line : new Embedder(problem, footprint, tethers, random).search(steps, steps)) {
        sharing.forEach(reversal -> routes.add(along(line, reversal)));
      }
    }
    return routes;
  }

  private Route along(int[] line, Route reversal) {
    return new Route(
        IntStream.of(reversal.start()).map(i -> i == NONE ? NONE : line[i]).toArray(),
        reversal.nodes(),
        IntStream.of(reversal.swaps())
            .map(i -> i == NONE ? NONE : problem.graph().edge(line[i], line[i + 1]))
            .toArray());
  }

  /** In a Fourier transform this is the order in which the qubits take their turns. */
  private int[] byLastRound() {
    int[] roundOf = Rounds.of(blocks);
    int[] lastRound = new int[blocks.qubitCount()];
    for (int node = 0; node < blocks.nodeCount(); node++) {
      for (int side = 0; side < 2 && blocks.isBlock(node); side++) {
        int qubit = blocks.node(node).wires()[side];
        lastRound[qubit] = Math.max(lastRound[qubit], roundOf[node]);
      }
    }
    return IntStream.of(qubits)
        .boxed()
        .sorted(Comparator.comparingInt(q -> lastRound[q]))
        .mapToInt(q -> q)
        .toArray();
  }

  private @Nullable Route reversal(int[] order) {
    CouplingGraph interactions = blocks.interactions();
    int[] origin = Layout.empty(blocks.qubitCount());
    for (int i = 0; i < order.length; i++) {
      origin[order[i]] = i;
    }
    int[] unfinished = new int[interactions.edgeCount()];
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        unfinished[blocks.pair(node)]++;
      }
    }
    IntList[] ready = IntList.array(unfinished.length + 1);
    IntList readyFences = ready[unfinished.length];
    Precedence.Progress progress =
        blocks
            .precedence(false)
            .start(
                node -> (blocks.isBlock(node) ? ready[blocks.pair(node)] : readyFences).add(node));
    Route.Builder builder = new Route.Builder();
    int[] line = order.clone();
    int nodesLeft = blocks.nodeCount();
    for (int layer = 0, stalled = 0; nodesLeft > 0; layer++) {
      if (stalled++ > 2 || problem.stop().outOfTime()) {
        return null;
      }
      for (int i = layer % 2; i + 1 < line.length; i += 2) {
        int pair = interactions.edge(line[i], line[i + 1]);
        nodesLeft -= runAll(readyFences, progress, builder);
        int ran = pair < 0 ? 0 : runAll(ready[pair], progress, builder);
        nodesLeft -= ran;
        boolean finished = pair < 0 || (unfinished[pair] -= ran) == 0;
        if (finished && origin[line[i]] < origin[line[i + 1]]) {
          builder.add(NONE, i);
          int moved = line[i];
          line[i] = line[i + 1];
          line[i + 1] = moved;
          stalled = 0;
        }
        stalled = ran > 0 ? 0 : stalled;
      }
    }
    return builder.from(origin);
  }

  private static int runAll(IntList ready, Precedence.Progress progress, Route.Builder builder) {
    int count = 0;
    for (; ready.size() > 0; count++) {
      int node = ready.removeUnordered(0);
      builder.add(node, NONE);
      progress.complete(node);
    }
    return count;
  }
}
