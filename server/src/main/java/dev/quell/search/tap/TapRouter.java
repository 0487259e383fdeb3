package dev.quell.search.tap;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Node;
import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.tokenswap.TokenSwapper;
import dev.quell.work.Effort;
import dev.quell.work.TrialRunner;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's router: allocate the qubits of each layer with a binary program, then swap from each
 * allocation to the next. Token {@code i} is the {@code i}-th interacting qubit.
 */
public final class TapRouter {
  /** A route, and what is known about the allocation behind it. */
  public record Outcome(Route route, TapReport report) {}

  private final Problem problem;
  private final int[] qubits;
  private final TapSettings settings;

  /** The site of each token before the first layer, if the entry fixes them all. */
  private final int @Nullable [] origin;

  public TapRouter(Problem problem, TapSettings settings) {
    this.problem = problem;
    this.settings = settings;
    qubits = problem.blocks().activeQubits();
    Pins entry = problem.ends().entry();
    origin = problem.isFixedBy(entry) ? IntStream.of(qubits).map(entry::siteOf).toArray() : null;
  }

  public Outcome route(
      Layering layering, Effort effort, TrialRunner runner, SplittableRandom random) {
    int[][][] gates = Stream.of(layering.nodes()).map(this::gates).toArray(int[][][]::new);
    Instance instance =
        new Instance(problem.model().device(), qubits.length, gates, origin, settings);
    int[][] start = Stream.of(layering.sites()).map(this::ofTokens).toArray(int[][]::new);
    // Equal movement can take very unequal numbers of swaps. With the caller's layers the model is
    // the caller's too, and its objective decides. With derived ones the real swaps do.
    boolean byObjective = settings.plain() || !problem.blocks().circuit().layers().isEmpty();
    ToDoubleFunction<int[][]> rank =
        byObjective ? instance::cost : sites -> costWithRealSwaps(instance, sites);
    if (!settings.plain()) {
      start = new WarmStart(problem, instance, rank).improve(start, effort, runner, random);
    }
    AllocationSolver solver =
        new AllocationSolver(instance, rank, start, settings, effort, problem.stop());
    TapReport report = solver.solve();
    return new Outcome(connect(layering, solver.allocation()), report);
  }

  private int[][] gates(int[] nodes) {
    BlockGraph blocks = problem.blocks();
    return IntStream.of(nodes)
        .filter(blocks::isBlock)
        .mapToObj(
            b ->
                new int[] {
                  Arrays.binarySearch(qubits, blocks.first(b)),
                  Arrays.binarySearch(qubits, blocks.second(b))
                })
        .toArray(int[][]::new);
  }

  private int[] ofTokens(int[] siteOfQubit) {
    return IntStream.of(qubits).map(qubit -> siteOfQubit[qubit]).toArray();
  }

  /** The model's cost, with two steps of movement and the noise of each swap it really takes. */
  private double costWithRealSwaps(Instance instance, int[][] allocation) {
    double cost = instance.cost(allocation);
    if (Double.isInfinite(cost)) {
      return cost;
    }
    int[] swaps = Stream.of(swapsBeforeEachLayer(allocation)).flatMapToInt(IntStream::of).toArray();
    int extraSteps = 2 * swaps.length - instance.movement(allocation, 0, allocation.length);
    double noise = Node.SWAP_GATES * total(swaps, swapCosts(allocation[0], false));
    return cost + instance.moveCost * extraSteps + settings.noiseWeight() * noise;
  }

  private int[] firstSites(int[][] allocation) {
    return origin == null ? allocation[0] : origin;
  }

  /** Swaps stay on the allocation's own sites, unless leaving them is quieter. */
  private int[][] swapsBeforeEachLayer(int[][] allocation) {
    double[] anywhere = swapCosts(allocation[0], false);
    TokenSwapper free = new TokenSwapper(problem.graph(), anywhere);
    TokenSwapper confined = new TokenSwapper(problem.graph(), swapCosts(allocation[0], true));
    int[][] swaps = new int[allocation.length][];
    for (int layer = 0; layer < allocation.length; layer++) {
      problem.stop().checkCancelled();
      int[] from = layer == 0 ? firstSites(allocation) : allocation[layer - 1];
      swaps[layer] = free.swaps(from, allocation[layer]);
      if (confined.canReach(from, allocation[layer])) {
        int[] inside = confined.swaps(from, allocation[layer]);
        swaps[layer] =
            total(inside, anywhere) <= total(swaps[layer], anywhere) ? inside : swaps[layer];
      }
    }
    return swaps;
  }

  private Route connect(Layering layering, int[][] allocation) {
    int[][] swaps = swapsBeforeEachLayer(allocation);
    Route.Builder builder = new Route.Builder();
    for (int layer = 0; layer < allocation.length; layer++) {
      IntStream.of(swaps[layer]).forEach(edge -> builder.add(NONE, edge));
      IntStream.of(layering.nodes()[layer]).forEach(node -> builder.add(node, NONE));
    }
    int[] first = firstSites(allocation);
    int[] start = Layout.empty(problem.blocks().qubitCount());
    IntStream.range(0, qubits.length).forEach(token -> start[qubits[token]] = first[token]);
    return builder.from(start);
  }

  private static double total(int[] swaps, double[] cost) {
    return IntStream.of(swaps).mapToDouble(edge -> cost[edge]).sum();
  }

  /** Each edge's loss with its crosstalk onto the sites in use; the same for all if λ is 0. */
  private double[] swapCosts(int[] sites, boolean confined) {
    CouplingGraph graph = problem.graph();
    Layout inUse = new Layout(graph, sites);
    double[] cost = new double[graph.edgeCount()];
    for (int edge = 0; edge < cost.length; edge++) {
      double loss = problem.model().gateLoss(edge);
      for (LossModel.Leak leak : problem.model().leaksFrom(edge)) {
        loss += inUse.qubitAt(leak.spectator()) == NONE ? 0 : leak.loss();
      }
      boolean inside =
          inUse.qubitAt(graph.low(edge)) != NONE && inUse.qubitAt(graph.high(edge)) != NONE;
      cost[edge] =
          confined && !inside ? Double.POSITIVE_INFINITY : settings.noiseWeight() > 0 ? loss : 1;
    }
    return cost;
  }
}
