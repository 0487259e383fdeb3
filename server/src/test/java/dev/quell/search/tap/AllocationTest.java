package dev.quell.search.tap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Site;
import dev.quell.solver.Solver;
import dev.quell.solver.highs.HighsSolver;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AllocationTest {
  private static final int SITES = 5;
  private static final int TOKENS = 4;

  private static TapSettings settings(double noiseWeight, boolean convexHull) {
    return new TapSettings(new HighsSolver(), noiseWeight, 2, convexHull, SITES, false);
  }

  /** A path with a chord or two, so that two gates always fit at once. */
  private static Device device(Random random) {
    List<Site> sites = new ArrayList<>();
    List<Coupler> couplers = new ArrayList<>();
    List<Crosstalk> crosstalk = new ArrayList<>();
    for (int b = 0; b < SITES; b++) {
      sites.add(new Site(1e-3, 3e-8, random.nextDouble(0.3), 1e-6, 1e-6, 1e-4, 1e-4, true));
      for (int a = 0; a < b; a++) {
        if (a == b - 1 || random.nextInt(7) == 0) {
          couplers.add(new Coupler(a, b, random.nextDouble(0.2), 1e-7));
          if (a > 0) {
            crosstalk.add(new Crosstalk(a, b, a - 1, random.nextDouble(0.7)));
          }
        }
      }
    }
    return new Device(sites, couplers, crosstalk);
  }

  private static int[][][] layers(int count, Random random) {
    int[][][] layers = new int[count][][];
    List<Integer> t = new ArrayList<>(List.of(0, 1, 2, 3));
    for (int layer = 0; layer < count; layer++) {
      Collections.shuffle(t, random);
      int[][] gates = {{t.get(0), t.get(1)}, {t.get(2), t.get(3)}};
      layers[layer] = Arrays.copyOf(gates, random.nextInt(1, 3));
    }
    return layers;
  }

  /** Every feasible allocation of three layers. */
  private static List<int[][]> allAllocations(Instance instance) {
    List<int[]> layouts =
        IntStream.range(0, 625)
            .mapToObj(n -> new int[] {n % 5, n / 5 % 5, n / 25 % 5, n / 125})
            .filter(sites -> IntStream.of(sites).distinct().count() == TOKENS)
            .toList();
    List<int[][]> all = new ArrayList<>();
    for (int[] first : layouts) {
      List<int[]> sameSites =
          layouts.stream().filter(s -> IntStream.of(s).sum() == IntStream.of(first).sum()).toList();
      sameSites.forEach(
          second -> sameSites.forEach(third -> all.add(new int[][] {first, second, third})));
    }
    return all.stream().filter(sites -> Double.isFinite(instance.cost(sites))).toList();
  }

  @Property(tries = 24, seed = "1")
  void theOptimumEqualsBruteForceWithAndWithoutFixing(
      @ForAll long seed, @ForAll boolean convexHull) {
    Random random = new Random(seed);
    TapSettings settings = settings(new double[] {0, 0.5, 0.9, 1}[random.nextInt(4)], convexHull);
    int[] origin = random.nextInt(3) == 0 ? new int[] {4, 0, 2, 1} : null;
    Instance instance = new Instance(device(random), TOKENS, layers(3, random), origin, settings);
    List<int[][]> all = allAllocations(instance);
    int[][] best = Collections.min(all, Comparator.comparingDouble(instance::cost));
    double optimum = instance.cost(best);
    for (Scope scope :
        List.of(Scope.whole(instance, SITES), Scope.noDearerThan(instance, SITES, optimum))) {
      AllocationModel model = new AllocationModel(instance, scope, convexHull, () -> {});
      Solver.Solution solution = settings.solver().solve(model.model, Solver.Settings.EXACT);
      assertThat(solution.bound()).isCloseTo(optimum, within(1e-5));
      assertThat(
              instance.cost(
                  model.applied(Objects.requireNonNull(solution.incumbent()), all.get(0))))
          .isCloseTo(optimum, within(1e-5));
      assertThat(model.model.isFeasible(model.valuesOf(best))).isTrue();
      assertThat(model.model.objective(model.valuesOf(best))).isCloseTo(optimum, within(1e-9));
    }
  }

  @Property(tries = 40, seed = "2")
  void probingKeepsExactlyThePlacesOfCheapAllocationsWithoutMoves(@ForAll long seed) {
    Random random = new Random(seed);
    int[][][] path = {{{0, 1}, {2, 3}}, {{1, 2}}, {{0, 1}}};
    Instance instance = new Instance(device(random), TOKENS, path, null, settings(0.5, true));
    List<int[][]> still =
        allAllocations(instance).stream()
            .filter(sites -> instance.longestMove(sites) == 0)
            .toList();
    double ceiling = still.isEmpty() ? 1 : instance.cost(still.get(random.nextInt(still.size())));
    BitSet[] possible = Objects.requireNonNull(Probing.possibleSites(instance, ceiling));
    for (int token = 0; token < TOKENS; token++) {
      BitSet expected = new BitSet();
      for (int[][] sites : still) {
        if (instance.cost(sites) <= ceiling + 1e-9) {
          expected.set(sites[0][token]);
        }
      }
      assertThat(possible[token]).isEqualTo(expected);
    }
  }

  @Test
  void theCostHasThePapersFourTerms() {
    Site site = new Site(0.02, 3e-8, 0.04, 1e-6, 1e-6, 1e-4, 1e-4, true);
    List<Crosstalk> rows =
        List.of(
            new Crosstalk(0, 1, 2, 0.001),
            new Crosstalk(0, 1, 2, 0.3),
            new Crosstalk(0, 1, 3, 0.4));
    Device line = new Device(Collections.nCopies(4, site), Samples.line(4).couplers(), rows);
    Instance instance =
        new Instance(line, 3, new int[][][] {{{0, 1}}, {{0, 2}}}, null, settings(0.25, true));
    double noise = 6 * 0.03 + 2 * 0.005 + 0.3;
    assertThat(instance.cost(new int[][] {{0, 1, 2}, {1, 0, 2}}))
        .isCloseTo(0.75 * 2 + 0.25 * noise, within(1e-12));
    assertThat(instance.cost(new int[][] {{0, 1, 2}, {0, 1, 2}})).isInfinite();
    assertThat(instance.cost(new int[][] {{0, 1, 2}, {2, 1, 3}})).isInfinite();
  }

  @Test
  void windowsRemoveNeedlessMovesFromALongCircuit() {
    int[][][] layers = Collections.nCopies(120, new int[][] {{0, 1}}).toArray(int[][][]::new);
    TapSettings settings = settings(0.5, true);
    Instance instance = new Instance(Samples.line(8), TOKENS, layers, null, settings);
    int[][] start = new int[120][];
    Arrays.setAll(start, layer -> layer % 9 == 4 ? new int[] {1, 0, 2, 3} : new int[] {0, 1, 2, 3});
    AllocationSolver solver =
        new AllocationSolver(
            instance, instance::cost, start, settings, Effort.THOROUGH, StopCondition.unlimited());
    TapReport report = solver.solve();
    assertThat(report.windows()).isGreaterThan(2);
    assertThat(instance.longestMove(solver.allocation())).isZero();
    assertThat(report.objective()).isEqualTo(instance.cost(solver.allocation()));
  }
}
