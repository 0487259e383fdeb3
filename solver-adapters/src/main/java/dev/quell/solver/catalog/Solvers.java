package dev.quell.solver.catalog;

import dev.quell.solver.Model;
import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import dev.quell.solver.highs.HighsSolver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The solvers on this machine. Each is loaded when it is first asked for. Thread-safe. */
public final class Solvers {
  /** In order of preference. */
  public static final List<String> NAMES = List.of("gurobi", "highs");

  /** A listing of the solvers waits for this check, so it may not queue for long. */
  private static final Solver.Settings LICENCE_CHECK =
      new Solver.Settings(null, 5, Integer.MAX_VALUE, 0, () -> false);

  private final @Nullable Supplier<Solver> gurobi;
  private volatile @Nullable Solver licensed;
  private @Nullable Solver highs;

  /** {@code gurobi} loads that solver without asking for a licence; null if it is not set up. */
  Solvers(@Nullable Supplier<Solver> gurobi) {
    this.gurobi = gurobi;
  }

  /** Looks for Gurobi's jar at QUELL_GUROBI_JAR, or else in the installation at GUROBI_HOME. */
  public static Solvers from(Map<String, String> environment) {
    String jar = environment.getOrDefault("QUELL_GUROBI_JAR", "");
    String home = environment.getOrDefault("GUROBI_HOME", "");
    if (jar.isEmpty() && home.isEmpty()) {
      return new Solvers(null);
    }
    Path file = jar.isEmpty() ? Path.of(home, "lib", "gurobi.jar") : Path.of(jar);
    return new Solvers(new GurobiLoader(file, home.isEmpty() ? null : Path.of(home))::load);
  }

  /** Throws {@link SolverUnavailableException} with the reason. Failures are not remembered. */
  public Solver named(String name) {
    return switch (name) {
      case "highs" -> highs();
      case "gurobi" -> licensedGurobi();
      default -> throw new IllegalArgumentException("there is no solver called " + name);
    };
  }

  private synchronized Solver highs() {
    if (highs == null) {
      highs = new HighsSolver();
    }
    return highs;
  }

  /** Holds no lock, so that a slow licence server delays only the caller who asks it. */
  private Solver licensedGurobi() {
    if (gurobi == null) {
      throw new SolverUnavailableException(
          "gurobi", "neither GUROBI_HOME nor QUELL_GUROBI_JAR is set on the server");
    }
    Solver solver = licensed;
    if (solver == null) {
      solver = gurobi.get();
      Model trivial = new Model();
      trivial.binary(1);
      solver.solve(trivial, LICENCE_CHECK); // Without a licence, this throws.
      licensed = solver;
    }
    return solver;
  }

  /**
   * For one request: Gurobi where it is set up, and HiGHS where it is not. If Gurobi cannot be
   * loaded or refuses a solve, HiGHS takes over and {@link Solver#warning} says why.
   */
  public Solver preferred() {
    return gurobi == null
        ? named("highs")
        : new FallbackSolver(() -> named("gurobi"), () -> named("highs"));
  }

  /** Those that can run, in order of preference. */
  public List<Solver> available() {
    List<Solver> solvers = new ArrayList<>();
    for (String name : NAMES) {
      try {
        solvers.add(named(name));
      } catch (SolverUnavailableException unavailable) {
        // Asking for it by name gives the reason.
      }
    }
    return solvers;
  }
}
