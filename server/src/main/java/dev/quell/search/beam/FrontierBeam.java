package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.circuit.Node;
import dev.quell.cost.Distances;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.search.BestMoves;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Routes circuits in which many blocks are ready at once, such as QAOA's, one swap at a time.
 *
 * <p>Method: a step is a swap that brings some ready block closer, after which everything that can
 * run does. States compete only with those that have spent as many gates on swaps, by their cost
 * plus the weighted distances of the blocks to come. A state that has long run no block may only
 * bring its nearest pair together, so the search always ends. No guarantee of quality.
 *
 * <p>Cost: O(swaps · width · (edges + the blocks that pull on a swap's qubits' partners)).
 * Deterministic.
 */
public final class FrontierBeam {

  private static final int EDGE_BITS = 28;
  private static final int LEVELS = Node.SWAP_GATES + 1;

  private final Problem problem;
  private final CouplingGraph graph;
  private final FrontierPrices prices;
  private final FrontierMoves moves;
  private final boolean backwards;
  private final int width;
  private final int patience;
  private final int mostChildren;
  private final int grace;

  /** By gates spent modulo {@link #LEVELS}: the options, and the states that they started from. */
  private final Shortlist[] options = new Shortlist[LEVELS];

  private final List<List<FrontierState>> levels = new ArrayList<>();
  private final Deque<FrontierState> spare = new ArrayDeque<>();

  /** Of one state: each a stride above an edge. */
  private final BestMoves children = new BestMoves(Integer.SIZE);

  public FrontierBeam(Problem problem, boolean backwards, Weights weights, int width) {
    this.problem = problem;
    this.backwards = backwards;
    this.width = width;
    graph = problem.graph();
    Tuning tuning = problem.tuning();
    patience = tuning.getInt(Knob.FRONTIER_PATIENCE);
    mostChildren = tuning.getInt(Knob.FRONTIER_CHILDREN);
    grace = tuning.getInt(Knob.FRONTIER_GRACE);
    FrontierGroups groups = new FrontierGroups(problem.blocks(), backwards);
    prices = new FrontierPrices(problem, groups, weights);
    moves = new FrontierMoves(problem, groups, prices);
    for (int level = 0; level < LEVELS; level++) {
      options[level] = new Shortlist();
      levels.add(new ArrayList<>());
    }
  }

  /** The best route, forwards; null if time ran out, or if classical bits held up every pair. */
  public @Nullable Route run(int[] start) {
    FrontierState first = moves.newState();
    moves.start(first, start);
    if (first.nodesLeft == 0) {
      return replay(start, null);
    }
    levels.get(0).add(first);
    expand(0, 0);
    Trail best = null;
    double bestCost = Double.POSITIVE_INFINITY;
    int lastSpent = Integer.MAX_VALUE;
    for (int spent = 1, emptyLevels = 0; spent <= lastSpent && emptyLevels < LEVELS; spent++) {
      List<FrontierState> level = levels.get(spent % LEVELS);
      Shortlist shortlist = options[spent % LEVELS];
      level.forEach(spare::push);
      level.clear();
      int picks = shortlist.pick(width);
      emptyLevels = picks == 0 ? emptyLevels + 1 : 0;
      for (int pick = 0; pick < picks; pick++) {
        if ((pick & 15) == 0 && problem.stop().outOfTime()) {
          return null;
        }
        int parent = shortlist.parent(pick);
        FrontierState state = spare.isEmpty() ? moves.newState() : spare.pop();
        state.copy(levels.get(parent % LEVELS).get(parent / LEVELS));
        moves.swap(state, shortlist.move(pick));
        level.add(state);
        if (state.nodesLeft > 0) {
          expand(spent, level.size() - 1);
        } else if (state.cost < bestCost) {
          best = state.trail;
          bestCost = state.cost;
          lastSpent = Math.min(lastSpent, spent + grace);
        }
      }
    }
    return best == null ? null : replay(start, best);
  }

  /** Offers the best few swaps of a state. */
  private void expand(int spent, int index) {
    FrontierState state = levels.get(spent % LEVELS).get(index);
    prices.priceSteps(state);
    boolean[] allowed =
        state.swapsSinceProgress < patience ? state.stepHelps : nearestPairsSteps(state);
    children.clear();
    float bar = Float.POSITIVE_INFINITY;
    for (int edge = 0; edge < graph.edgeCount(); edge++) {
      float change = state.stepChange[2 * edge] + state.stepChange[2 * edge + 1];
      if (change <= bar && (allowed[2 * edge] || allowed[2 * edge + 1])) {
        // The gates themselves decide the level; what counts here is how they differ from typical.
        float gates = prices.swapGates(state, edge, prices.fusable(state, edge));
        change += prices.gatesCost(state, edge, gates);
        children.addToGroup(change, stride(gates) << EDGE_BITS | edge, mostChildren);
        bar = children.size() < mostChildren ? bar : children.score(mostChildren - 1);
      }
    }
    float score = (float) (state.cost + state.tension);
    for (int i = 0; i < children.size(); i++) {
      int edge = (int) children.move(i) & (1 << EDGE_BITS) - 1;
      int level = (spent + ((int) children.move(i) >> EDGE_BITS)) % LEVELS;
      options[level].add(
          index * LEVELS + spent % LEVELS,
          edge,
          moves.swappedHash(state, edge),
          score + children.score(i));
    }
  }

  private static int stride(float gates) {
    return Math.max(1, (int) gates);
  }

  private boolean[] nearestPairsSteps(FrontierState state) {
    boolean[] closer = new boolean[state.stepHelps.length];
    Distances distances = problem.distances();
    int[] pair = prices.nearestReadyPair(state);
    for (int end = 0; end < 2; end++) {
      int from = pair[end];
      int row = pair[1 - end] * distances.size;
      for (int k = 0; k < graph.degree(from); k++) {
        int steps = distances.steps[row + graph.neighbours(from)[k]];
        closer[2 * graph.edges(from)[k]] = steps > 0 && steps < distances.steps[row + from];
      }
    }
    return closer;
  }

  /** States remember only their swaps; the same rules give back the nodes in between. */
  private Route replay(int[] start, @Nullable Trail trail) {
    IntList swaps = new IntList();
    for (; trail != null; trail = trail.earlier()) {
      swaps.add(trail.edge());
    }
    IntList ran = new IntList();
    moves.log = ran;
    FrontierState state = moves.newState();
    moves.start(state, start);
    Route.Builder builder = new Route.Builder();
    for (int left = swaps.size(); left >= 0; left--) {
      for (int i = 0; i < ran.size(); i++) {
        builder.add(ran.get(i), NONE);
      }
      ran.clear();
      if (left > 0) {
        builder.add(NONE, swaps.get(left - 1));
        moves.swap(state, swaps.get(left - 1));
      }
    }
    Route route = builder.from(start);
    return backwards ? route.reversed(graph) : route;
  }
}
