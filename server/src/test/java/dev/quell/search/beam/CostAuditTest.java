package dev.quell.search.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.circuit.Operation;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Objective;
import dev.quell.cost.Prices;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Site;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Timeline;
import dev.quell.work.Knob;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Holds the beams' running costs against sums made afresh from the gates that they have run. */
class CostAuditTest {
  private static final Weights WEIGHTS = new Weights(3.85f, 0.7f, 0.7f, 0, 2.55f, 3);

  private static final int WIDTH = 6;

  private record Gates(int edge, double count) {}

  /** Its blocks are opaque, so no swap is fused, and each qubit is pinned, so no swap is free. */
  private static Problem problem(Device device, Random random) {
    List<Operation> operations = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      int a = i < WIDTH ? i : random.nextInt(WIDTH);
      operations.add(Operation.on(Samples.OPAQUE, a, (a + random.nextInt(1, WIDTH)) % WIDTH));
    }
    int[] start = IntStream.range(0, WIDTH).toArray();
    BlockGraph blocks = Samples.blocks(new Circuit(WIDTH, 0, operations));
    return Problem.of(device, blocks, Objective.LOSS, start, StopCondition.unlimited());
  }

  private static Device leakyGrid() {
    Device grid = Samples.grid(2, 3);
    List<Crosstalk> rows = List.of(new Crosstalk(0, 1, 4, 0.01), new Crosstalk(2, 5, 0, 0.02));
    return new Device(Collections.nCopies(WIDTH, Site.TYPICAL), grid.couplers(), rows);
  }

  /** Gates, crosstalk and idling. The in-order beam counts no idling before a site's first gate. */
  private static double afresh(Problem problem, List<Gates> run, boolean idlesFromTheStart) {
    Prices prices = problem.prices();
    double[] clock = new double[WIDTH];
    double cost = 0;
    for (Gates gates : run) {
      int[] sites = {problem.graph().low(gates.edge), problem.graph().high(gates.edge)};
      double start = Math.max(clock[sites[0]], clock[sites[1]]);
      double finish = start + gates.count * prices.gateTime[gates.edge];
      cost += gates.count * prices.gateCost[gates.edge];
      for (Leak leak : problem.model().leaksFrom(gates.edge)) {
        cost += gates.count * prices.cost(leak);
      }
      for (int site : sites) {
        double since = clock[site] > 0 || idlesFromTheStart ? clock[site] : start;
        cost += Tuning.USUAL.getFloat(Knob.WEIGHT_IDLE) * prices.typicalWaitCost * (finish - since);
        clock[site] = finish;
      }
    }
    return cost;
  }

  @Property(tries = 30, seed = "1")
  void theInOrderBeamsCostEqualsAFreshSumAfterEveryBlock(@ForAll long seed) {
    Random random = new Random(seed);
    Problem problem = problem(leakyGrid(), random);
    BlockGraph blocks = problem.blocks();
    int[] order = Orders.source(blocks);
    Lookahead lookahead = new Lookahead(problem, order, WEIGHTS);
    // Without a price for the end or for entering a site, all the cost is in the gates.
    MovePrices prices =
        new MovePrices(problem, new Timeline(problem, order, 1e-9f), lookahead, false, 0);
    Moves moves = new Moves(problem, lookahead, prices);
    BeamState state = prices.newState();
    IntStream.range(0, WIDTH).forEach(qubit -> moves.place(state, qubit, qubit));
    List<Gates> run = new ArrayList<>();
    for (int block : order) {
      prices.begin(block, WIDTH);
      while (problem
              .graph()
              .edge(state.siteOf(blocks.first(block)), state.siteOf(blocks.second(block)))
          < 0) {
        int edge = random.nextInt(problem.graph().edgeCount());
        moves.swap(state, edge, block);
        run.add(new Gates(edge, 3));
      }
      prices.end(block);
      run.add(new Gates(moves.runBlock(state, block), 3));
      assertThat(state.cost)
          .as("after block %d", block)
          .isCloseTo(afresh(problem, run, false), within(0.02));
    }
  }

  @Property(tries = 30, seed = "1")
  void theFrontierBeamsCostEqualsAFreshSumAfterEverySwap(@ForAll long seed) {
    Random random = new Random(seed);
    Problem problem = problem(leakyGrid(), random);
    BlockGraph blocks = problem.blocks();
    FrontierGroups groups = new FrontierGroups(blocks, false);
    FrontierMoves moves =
        new FrontierMoves(
            problem, groups, new FrontierPrices(problem, groups, new Weights(3, 0.7f, 0, 0, 3, 3)));
    IntList ran = new IntList();
    moves.log = ran;
    FrontierState state = moves.newState();
    moves.start(state, IntStream.range(0, WIDTH).toArray());
    List<Gates> run = new ArrayList<>();
    while (state.nodesLeft > 0) {
      for (int block : ran.toArray()) {
        run.add(
            new Gates(
                problem
                    .graph()
                    .edge(state.siteOf[blocks.first(block)], state.siteOf[blocks.second(block)]),
                3));
      }
      ran.clear();
      int done = blocks.nodeCount() - state.nodesLeft;
      double onMedianCouplers =
          3
              * done
              * (1
                  + 2 * Tuning.USUAL.getFloat(Knob.WEIGHT_IDLE) * problem.prices().typicalWaitCost);
      assertThat(state.cost + onMedianCouplers)
          .as("after %d blocks", done)
          .isCloseTo(afresh(problem, run, true), within(0.05));
      int edge = random.nextInt(problem.graph().edgeCount());
      run.add(new Gates(edge, 3));
      moves.swap(state, edge);
    }
  }
}
