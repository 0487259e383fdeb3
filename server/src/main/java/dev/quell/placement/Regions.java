package dev.quell.placement;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Distances;
import dev.quell.cost.Prices;
import dev.quell.cost.SiteUse;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.work.Knob;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Ranks the places on a device by how well a circuit would do around them. Neither annealing nor a
 * beam moves a whole circuit far, so where they begin decides which part of the chip they use.
 *
 * <p>Method: around each of a sample of centres, take as many of the nearest quiet sites as there
 * are qubits, and add up their waiting, their readout and their mean distance for every block, and
 * the swaps that would fetch pinned qubits.
 */
public final class Regions {
  private static final int MOST_CENTRES = 160;
  private static final int PAIRS_PER_SITE = 12;

  private final int[] bestFirst;
  private final double greed;

  /** {@code duration} is how long a site is expected to be in use. */
  public Regions(Problem problem, float duration) {
    BlockGraph blocks = problem.blocks();
    Prices prices = problem.prices();
    greed = problem.tuning().get(Knob.REGION_GREED);
    int[] sites = problem.parts().sitesFor(blocks.activeQubits()[0]);
    SiteUse meanQubit = prices.qubitUse.meanOf(blocks.activeQubits(), 1);
    float[] siteCost = new float[problem.graph().size()];
    for (int site : sites) {
      siteCost[site] =
          (float)
              (duration * prices.waitCost[site]
                  + (meanQubit.lossOn(0, site) - meanQubit.lossAt(0, 0.5)) * prices.perLoss);
    }
    int count = Math.min(sites.length, MOST_CENTRES);
    int[] centres =
        IntStream.range(0, count)
            .map(i -> sites[(int) ((long) i * sites.length / count)])
            .toArray();
    double[] cost = new double[siteCost.length];
    for (int centre : centres) {
      problem.stop().checkCancelled();
      cost[centre] = costAround(problem, centre, sites, siteCost);
    }
    bestFirst =
        IntStream.of(centres)
            .boxed()
            .sorted(Comparator.comparingDouble(c -> cost[c]))
            .mapToInt(c -> c)
            .toArray();
  }

  private static double costAround(Problem problem, int centre, int[] sites, float[] siteCost) {
    Distances distances = problem.distances();
    int size = Math.min(sites.length, problem.blocks().activeQubits().length);
    double blocksPerSite =
        problem.tuning().get(Knob.REGION_GATES_PER_STEP) * problem.blocks().blockCount() / size;
    long[] nearest = new long[sites.length];
    for (int i = 0; i < sites.length; i++) {
      double key =
          distances.cost[centre * distances.size + sites[i]]
              + Math.max(0, siteCost[sites[i]]) / (2 * blocksPerSite);
      nearest[i] = (long) Float.floatToRawIntBits((float) key) << 32 | sites[i];
    }
    Arrays.sort(nearest);
    double cost = 0;
    int pairs = Math.min(PAIRS_PER_SITE, size - 1);
    int[] offsets = new int[pairs];
    Arrays.setAll(offsets, k -> 1 + k * (size - 1) / pairs);
    for (int i = 0; i < size; i++) {
      int site = (int) nearest[i];
      cost += siteCost[site];
      float apart = 0;
      for (int offset : offsets) {
        int other = (int) nearest[i + offset < size ? i + offset : i + offset - size];
        apart += distances.cost[site * distances.size + other];
      }
      cost += pairs == 0 ? 0 : blocksPerSite * apart / pairs;
    }
    return cost
        + costOfPins(problem, problem.ends().entry(), nearest, size)
        + costOfPins(problem, problem.ends().exit(), nearest, size);
  }

  /** Of the swaps between each pin and the nearest site of the region. */
  private static double costOfPins(Problem problem, Pins pins, long[] nearest, int size) {
    Distances distances = problem.distances();
    double cost = 0;
    for (int qubit : pins.qubits()) {
      if (problem.blocks().interactions().degree(qubit) > 0) {
        int row = pins.siteOf(qubit) * distances.size;
        float least = Distances.UNREACHABLE;
        for (int i = 0; i < size; i++) {
          least = Math.min(least, distances.cost[row + (int) nearest[i]]);
        }
        cost += problem.tuning().get(Knob.PINS_GATES_PER_STEP) * least;
      }
    }
    return cost;
  }

  /** A centre, most likely one of the best. */
  public int draw(SplittableRandom random) {
    double uniform = random.nextDouble();
    return bestFirst[(int) (StrictMath.pow(uniform, greed) * bestFirst.length)];
  }
}
