package dev.quell.search.embedding;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.IntList;
import dev.quell.cost.Distances;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.placement.Tethers;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Findings;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.work.Knob;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;

/**
 * Places a circuit that would fit the device but for a few light pairs, such as the rungs between
 * the two chains of an LUCJ ansatz.
 *
 * <p>Method: embed the other pairs exactly, with each light pair within a few steps. Light are the
 * pairs with the fewest blocks or, failing that, those outside a heaviest spanning forest. Each of
 * their blocks is reached by swaps that are undone at once. With pins it first tries without any
 * light pair, since swaps may then only have to fetch the pinned qubits. No guarantee.
 */
public final class NearEmbedding implements Search {

  private static final int[] REACHES = {2, 4};

  private final Setting setting;
  private final Problem problem;
  private final BlockGraph blocks;
  private final CouplingGraph pairs;
  private final int[] blocksOn;

  public NearEmbedding(Setting setting) {
    this.setting = setting;
    problem = setting.problem();
    blocks = problem.blocks();
    pairs = blocks.interactions();
    blocksOn = new int[pairs.edgeCount()];
    IntStream.range(0, blocks.nodeCount())
        .filter(blocks::isBlock)
        .forEach(b -> blocksOn[blocks.pair(b)]++);
  }

  @Override
  public boolean suits(Turn turn) {
    return turn.standing().wantsPlacement()
        && !problem.hasFixedEnd()
        && !problem.stop().outOfTime();
  }

  @Override
  public Findings take(Turn turn, SplittableRandom random) {
    Polisher polisher = new Polisher(setting.pricer());
    List<RouteCandidate> found = new ArrayList<>();
    long steps = Embedder.steps(problem.tuning().get(Knob.NEAR_EMBEDDING_SHARE) * turn.work());
    for (Route route : routes(steps, random.split())) {
      found.add(
          polisher.reorder(setting.pricer().tidyAndPrice("near_embedding", route), 2, random));
    }
    return new Findings.Leads(found);
  }

  private List<Route> routes(long steps, SplittableRandom random) {
    List<BitSet> choices = new ArrayList<>(lightPairs());
    if (!problem.ends().areFree()) {
      choices.add(0, new BitSet());
    }
    Tethers tethers = Tethers.loose(problem, pairs, qubit -> qubit, qubit -> qubit);
    for (BitSet light : choices) {
      for (int reach : REACHES) {
        int[] reaches =
            IntStream.range(0, blocksOn.length).map(p -> light.get(p) ? reach : 1).toArray();
        Embedder embedder =
            new Embedder(problem, Footprint.of(problem).withReach(reaches), tethers, random);
        List<int[]> starts = embedder.search(steps / choices.size() / REACHES.length, steps);
        if (!starts.isEmpty()) {
          return starts.stream().map(this::thereAndBack).toList();
        }
      }
    }
    return List.of();
  }

  private List<BitSet> lightPairs() {
    List<BitSet> choices = new ArrayList<>();
    for (int most : IntStream.of(blocksOn).distinct().sorted().limit(3).toArray()) {
      BitSet light = new BitSet();
      IntStream.range(0, blocksOn.length).forEach(pair -> light.set(pair, blocksOn[pair] <= most));
      choices.add(light);
    }
    choices.add(outsideForest());
    return choices.stream()
        .distinct()
        .filter(
            light ->
                !light.isEmpty()
                    && light.stream().map(pair -> blocksOn[pair]).sum()
                        <= problem.tuning().get(Knob.NEAR_EMBEDDING_MOST_LIGHT)
                            * blocks.blockCount())
        .toList();
  }

  /** Kruskal's method, with no qubit given more partners than a site can have. */
  private BitSet outsideForest() {
    int most =
        IntStream.range(0, problem.graph().size()).map(problem.graph()::degree).max().orElse(0);
    UnionFind<Integer> trees =
        new UnionFind<>(IntStream.of(blocks.activeQubits()).boxed().collect(Collectors.toSet()));
    int[] degree = new int[pairs.size()];
    BitSet outside = new BitSet();
    for (int pair :
        IntStream.range(0, blocksOn.length)
            .boxed()
            .sorted(Comparator.comparingInt(p -> -blocksOn[p]))
            .toList()) {
      int a = pairs.low(pair);
      int b = pairs.high(pair);
      if (degree[a] == most || degree[b] == most || trees.inSameSet(a, b)) {
        outside.set(pair);
      } else {
        trees.union(a, b);
        degree[a]++;
        degree[b]++;
      }
    }
    return outside;
  }

  private Route thereAndBack(int[] start) {
    Route.Builder builder = new Route.Builder();
    for (int node = 0; node < blocks.nodeCount(); node++) {
      int[] way =
          blocks.isBlock(node)
              ? way(start[blocks.first(node)], start[blocks.second(node)])
              : new int[0];
      IntStream.of(way).forEach(edge -> builder.add(NONE, edge));
      builder.add(node, NONE);
      IntStream.of(Route.reverse(way)).forEach(edge -> builder.add(NONE, edge));
    }
    return builder.from(start);
  }

  /** Swaps that make two sites' qubits adjacent. Each is taken at the end where it is cheaper. */
  private int[] way(int a, int b) {
    CouplingGraph graph = problem.graph();
    Distances distances = problem.distances();
    IntList swaps = new IntList();
    int[] ends = {a, b};
    while (graph.edge(ends[0], ends[1]) < 0) {
      int best = NONE;
      int moved = NONE;
      for (int end = 0; end < 2; end++) {
        int row = ends[1 - end] * distances.size;
        for (int k = 0; k < graph.degree(ends[end]); k++) {
          int edge = graph.edges(ends[end])[k];
          if (distances.steps[row + graph.neighbours(ends[end])[k]]
                  < distances.steps[row + ends[end]]
              && (best == NONE || distances.edgeCost[edge] < distances.edgeCost[best])) {
            best = edge;
            moved = end;
          }
        }
      }
      swaps.add(best);
      ends[moved] = graph.low(best) + graph.high(best) - ends[moved];
    }
    return swaps.toArray();
  }
}
