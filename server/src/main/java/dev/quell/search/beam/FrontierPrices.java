package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Node;
import dev.quell.cost.Distances;
import dev.quell.cost.LossModel.Leak;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Problem;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;

/**
 * What the moves of the frontier beam cost, and how they change a state's tension. A block pulls
 * with a weight that falls with the number of groups before it.
 */
final class FrontierPrices {

  private final Problem problem;
  private final FrontierGroups groups;
  private final CouplingGraph graph;
  private final Distances distances;
  private final Prices prices;
  private final boolean leaky;
  private final boolean choosesLayout;
  private final float[] weightOfRank = new float[FrontierGroups.AHEAD];
  private final float[] potential;

  /** By site, where a state has the step to each of its neighbours. */
  private final int[][] stepsFrom;

  private final float horizonCost;
  private final float idleCost;
  private final float perBlock;
  private final float usualDistance;

  FrontierPrices(Problem problem, FrontierGroups groups, Weights weights) {
    this.problem = problem;
    this.groups = groups;
    graph = problem.graph();
    distances = problem.distances();
    potential = distances.cost;
    stepsFrom = new int[graph.size()][];
    for (int site = 0; site < stepsFrom.length; site++) {
      stepsFrom[site] = new int[graph.degree(site)];
      for (int k = 0; k < stepsFrom[site].length; k++) {
        stepsFrom[site][k] = 2 * graph.edges(site)[k] + (graph.neighbours(site)[k] < site ? 1 : 0);
      }
    }
    prices = problem.prices();
    Tuning tuning = problem.tuning();
    perBlock = tuning.getFloat(Knob.FRONTIER_PER_BLOCK);
    usualDistance = tuning.getFloat(Knob.FRONTIER_USUAL_DISTANCE);
    choosesLayout = problem.choosesLayout();
    leaky = problem.model().hasLeaks();
    weightOfRank[0] = weights.strength();
    for (int rank = 1; rank < FrontierGroups.AHEAD; rank++) {
      weightOfRank[rank] = weightOfRank[rank - 1] * weights.decay() * weights.decay();
    }
    horizonCost =
        weights.delayWeight() * problem.blocks().activeQubits().length * prices.typicalWaitCost;
    idleCost = tuning.getFloat(Knob.WEIGHT_IDLE) * prices.typicalWaitCost;
  }

  /** The weight with which the block at a place pulls, or 0. */
  private float weight(FrontierState state, int at, int ownRank) {
    int partner = groups.partnerAt[at];
    if (partner == NONE || state.hasRun(groups.nodeAt[at])) {
      return 0;
    }
    int rank =
        Math.max(
            groups.rankAt[at] - ownRank,
            groups.rankAt[groups.twinAt[at]] - groups.rankAt[state.cursor[partner]]);
    return rank < FrontierGroups.AHEAD ? weightOfRank[rank] : 0;
  }

  /** The tension of all the blocks that pull on a qubit. */
  float tensionOn(FrontierState state, int qubit) {
    int from = state.cursor[qubit];
    float sum = 0;
    for (int at = from; at < groups.horizonEnd[from]; at++) {
      float weight = weight(state, at, groups.rankAt[from]);
      if (weight > 0) {
        sum +=
            weight
                * (potential[
                        state.siteOf[qubit] * graph.size() + state.siteOf[groups.partnerAt[at]]]
                    - usualDistance);
      }
    }
    return sum;
  }

  /** Brings the prices of a state's steps up to date. A move makes only a few of them stale. */
  void priceSteps(FrontierState state) {
    for (int word = 0; word < state.stale.length; word++) {
      for (long sites = state.stale[word]; sites != 0; sites &= sites - 1) {
        priceStepsFrom(state, 64 * word + Long.numberOfTrailingZeros(sites));
      }
      state.stale[word] = 0;
    }
  }

  private void priceStepsFrom(FrontierState state, int site) {
    int[] neighbours = graph.neighbours(site);
    int[] own = stepsFrom[site];
    for (int step : own) {
      state.stepChange[step] = 0;
      state.stepHelps[step] = false;
    }
    if (state.qubitAt[site] == NONE) {
      return;
    }
    int from = state.cursor[state.qubitAt[site]];
    for (int at = from; at < groups.horizonEnd[from]; at++) {
      float weight = weight(state, at, groups.rankAt[from]);
      if (weight == 0) {
        continue;
      }
      int goal = state.siteOf[groups.partnerAt[at]];
      int row = goal * distances.size;
      float here = potential[row + site];
      int steps = weight == weightOfRank[0] ? distances.steps[row + site] : 0;
      for (int k = 0; k < neighbours.length; k++) {
        int next = neighbours[k];
        if (next != goal) {
          int left = distances.steps[row + next];
          float meeting = left < steps && left == 1 ? perBlock : 0;
          state.stepChange[own[k]] += weight * (potential[row + next] - here) - meeting;
          state.stepHelps[own[k]] |= left < steps;
        }
      }
    }
  }

  /** The sites of the ready block whose qubits are closest. */
  int[] nearestReadyPair(FrontierState state) {
    int[] nearest = {NONE, NONE};
    int fewest = Integer.MAX_VALUE;
    for (int qubit : problem.blocks().activeQubits()) {
      int from = state.cursor[qubit];
      for (int at = from; at < groups.groupEnd[from]; at++) {
        if (weight(state, at, groups.rankAt[from]) == weightOfRank[0]) {
          int a = state.siteOf[qubit];
          int b = state.siteOf[groups.partnerAt[at]];
          if (distances.steps[a * distances.size + b] < fewest) {
            fewest = distances.steps[a * distances.size + b];
            nearest[0] = a;
            nearest[1] = b;
          }
        }
      }
    }
    return nearest;
  }

  /** The block that a swap of an edge would be fused into, or -1. */
  int fusable(FrontierState state, int edge) {
    return groups.fusable(state, state.qubitAt[graph.low(edge)], state.qubitAt[graph.high(edge)]);
  }

  /** The native gates that a swap adds. */
  float swapGates(FrontierState state, int edge, int fusedInto) {
    if (fusedInto != NONE) {
      return prices.fusedGates[fusedInto];
    }
    boolean unused = state.clocks[graph.low(edge)] == 0 && state.clocks[graph.high(edge)] == 0;
    return unused && choosesLayout ? 0 : Node.SWAP_GATES;
  }

  float gatesCost(FrontierState state, int edge, float gates) {
    if (gates == 0) {
      return 0;
    }
    float low = state.clocks[graph.low(edge)];
    float high = state.clocks[graph.high(edge)];
    float finish = Math.max(low, high) + gates * prices.gateTime[edge];
    float perGate = prices.gateCost[edge];
    if (leaky) {
      for (Leak leak : problem.model().leaksFrom(edge)) {
        boolean inUse =
            state.clocks[leak.spectator()] > 0 || state.qubitAt[leak.spectator()] != NONE;
        perGate += inUse ? prices.cost(leak) : 0;
      }
    }
    return gates * perGate
        + idleCost * (2 * finish - low - high)
        + horizonCost * Math.max(0, finish - state.horizon);
  }

  /** What a block would cost on a median coupler, where none of its qubits waits for the other. */
  float usualCost(int block) {
    return prices.blockGates[block] * (1 + 2 * idleCost);
  }

  /** The tension that ends when a block runs on an edge. */
  float relief(int edge) {
    return perBlock
        + weightOfRank[0] * (potential[graph.low(edge) * graph.size() + graph.high(edge)] - 1);
  }
}
