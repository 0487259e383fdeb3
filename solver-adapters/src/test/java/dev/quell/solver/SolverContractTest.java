package dev.quell.solver;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.solver.Model.Sense;
import dev.quell.solver.Solver.Settings;
import dev.quell.solver.Solver.Solution;
import dev.quell.solver.Solver.Status;
import dev.quell.solver.catalog.Solvers;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every solver must do. It runs on each one that this machine has. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SolverContractTest {
  private static final double FOREVER = Double.POSITIVE_INFINITY;

  static List<Solver> solvers() {
    return Solvers.from(System.getenv()).available();
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void agreesWithBruteForce(Solver solver) {
    int infeasible = 0;
    for (int seed = 0; seed < 60; seed++) {
      Model model = Models.small(new Random(seed));
      OptionalDouble best =
          IntStream.range(0, 1 << 9)
              .mapToObj(bits -> IntStream.range(0, 9).mapToDouble(v -> (bits >> v) & 1).toArray())
              .filter(model::isFeasible)
              .mapToDouble(model::objective)
              .min();
      Solution solution = solver.solve(model, Settings.EXACT);
      assertThat(solution.status())
          .isEqualTo(best.isPresent() ? Status.OPTIMAL : Status.INFEASIBLE);
      if (best.isEmpty()) {
        infeasible++;
        assertThat(solution.incumbent()).isNull();
      } else {
        assertThat(model.objective(requireNonNull(solution.incumbent())))
            .isCloseTo(best.getAsDouble(), within(1e-5));
        assertThat(solution.bound()).isCloseTo(best.getAsDouble(), within(1e-5));
      }
    }
    assertThat(infeasible).isBetween(1, 40);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void solvesAModelWithoutIntegersOrWithoutVariables(Solver solver) {
    Model model = new Model();
    assertThat(solver.solve(model, Settings.EXACT).status()).isEqualTo(Status.OPTIMAL);
    model.require(new Sum().plus(4, model.fraction(-2)), Sense.AT_MOST, 1);
    assertThat(solver.solve(model, Settings.EXACT).bound()).isCloseTo(-0.5, within(1e-9));
  }

  private static void assertStopped(Solver solver, Settings settings, Status status) {
    Model model = Models.hard();
    Solution solution = solver.solve(model, settings);
    double[] incumbent = requireNonNull(solution.incumbent());
    assertThat(solution.status()).isEqualTo(status);
    assertThat(model.isFeasible(incumbent)).isTrue();
    assertThat(solution.bound()).isLessThan(model.objective(incumbent) - 1);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void keepsItsIncumbentAndASeparateBoundAtEachLimit(Solver solver) {
    double[] start = Models.startOfHard();
    assertStopped(
        solver, new Settings(null, 1, Integer.MAX_VALUE, 0, () -> false), Status.TIME_LIMIT);
    assertStopped(
        solver, new Settings(start, 0, Integer.MAX_VALUE, 0, () -> false), Status.TIME_LIMIT);
    assertStopped(solver, new Settings(start, FOREVER, 5, 0, () -> false), Status.NODE_LIMIT);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void stopsWhenCancelled(Solver solver) {
    AtomicInteger polls = new AtomicInteger();
    Settings settings =
        new Settings(
            Models.startOfHard(),
            FOREVER,
            Integer.MAX_VALUE,
            0,
            () -> polls.incrementAndGet() > 20);
    assertStopped(solver, settings, Status.CANCELLED);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void stopsWithinAWideGap(Solver solver) {
    assertStopped(
        solver,
        new Settings(Models.startOfHard(), FOREVER, Integer.MAX_VALUE, 1.5, () -> false),
        Status.OPTIMAL);
  }

  /** Finding this start would take hours, and it is optimal because no objective is below 0. */
  @ParameterizedTest
  @MethodSource("solvers")
  void usesItsStart(Solver solver) {
    Random random = new Random(0);
    Model model = new Model();
    double[] planted =
        IntStream.range(0, 60).peek(v -> model.binary(0)).mapToDouble(v -> v % 2).toArray();
    for (int row = 0; row < 7; row++) {
      Sum sum = new Sum();
      double total = 0;
      for (int v = 0; v < 60; v++) {
        int weight = random.nextInt(100);
        sum.plus(weight, v);
        total += weight * planted[v];
      }
      model.require(sum, Sense.EXACTLY, total);
    }
    assertThat(
            solver
                .solve(model, new Settings(planted, 20, Integer.MAX_VALUE, 0, () -> false))
                .status())
        .isEqualTo(Status.OPTIMAL);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void survivesTwoHundredSolvesFourAtATimeWithHalfCancelled(Solver solver) throws Exception {
    assertThat(SolverStress.round(solver)).filteredOn(Status.CANCELLED::equals).hasSize(100);
  }
}
