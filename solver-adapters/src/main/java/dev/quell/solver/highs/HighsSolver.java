package dev.quell.solver.highs;

import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.DoubleByReference;
import com.sun.jna.ptr.IntByReference;
import dev.quell.solver.Model;
import dev.quell.solver.Model.Constraint;
import dev.quell.solver.Model.Variable;
import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;

/**
 * HiGHS, in this process, through its C API.
 *
 * <p>Every solve has its own instance with one thread, made and destroyed on the calling thread.
 * HiGHS keeps a task scheduler per thread, and version 1.12 can crash if one is reset from another.
 */
public final class HighsSolver implements Solver {
  private final HighsLibrary api;

  /** Throws {@link SolverUnavailableException} on a platform that the jar has no library for. */
  public HighsSolver() {
    try {
      api = HighsLibrary.load();
    } catch (LinkageError failure) {
      throw new SolverUnavailableException(
          "highs", "cannot load it on " + Platform.RESOURCE_PREFIX + ": " + failure.getMessage());
    }
    if (api.getSizeofHighsInt(null) != Integer.BYTES) {
      throw new SolverUnavailableException("highs", "it was built with 64-bit indices");
    }
  }

  @Override
  public String name() {
    return "highs";
  }

  @Override
  public Solution solve(Model model, Settings settings) {
    if (model.variables().isEmpty()) { // HiGHS calls this "empty" without looking at the rows.
      boolean feasible = model.isFeasible(new double[0]);
      return new Solution(
          feasible ? Status.OPTIMAL : Status.INFEASIBLE, feasible ? new double[0] : null, 0);
    }
    HighsLibrary.Listener listener =
        (type, message, out, in, user) -> in.setInt(0, settings.cancelled().getAsBoolean() ? 1 : 0);
    Pointer highs = api.create();
    try {
      configure(highs, settings);
      load(highs, model);
      double[] start = settings.start();
      if (start != null) {
        check(api.setSolution(highs, start, null, null, null), "taking the start");
      }
      check(api.setCallback(highs, listener, null), "taking a callback");
      check(api.startCallback(highs, HighsLibrary.CALLBACK_MIP_INTERRUPT), "starting a callback");
      check(api.run(highs), "solving");
      return read(highs, model).noWorseThan(model, start);
    } finally {
      api.destroy(highs);
      Reference.reachabilityFence(listener); // JNA frees its native stub once it is collected.
    }
  }

  private void configure(Pointer highs, Settings settings) {
    check(api.setBoolOptionValue(highs, "output_flag", 0), "setting output_flag");
    check(api.setIntOptionValue(highs, "threads", 1), "setting threads");
    check(api.setIntOptionValue(highs, "mip_max_nodes", settings.nodes()), "setting mip_max_nodes");
    check(api.setDoubleOptionValue(highs, "time_limit", settings.seconds()), "setting time_limit");
    check(api.setDoubleOptionValue(highs, "mip_rel_gap", settings.gap()), "setting mip_rel_gap");
    // These heuristics solve nested models, during which HiGHS cannot be interrupted.
    for (String nested : List.of("rins", "rens", "root_reduced_cost")) {
      check(
          api.setBoolOptionValue(
              highs, "mip_heuristic_run_" + nested, settings.start() == null ? 1 : 0),
          "setting " + nested);
    }
  }

  private void load(Pointer highs, Model model) {
    List<Variable> columns = model.variables();
    List<Constraint> rows = model.constraints();
    int[] starts = new int[rows.size() + 1];
    for (int row = 0; row < rows.size(); row++) {
      starts[row + 1] = starts[row] + rows.get(row).variables().length;
    }
    int status =
        api.passMip(
            highs,
            columns.size(),
            rows.size(),
            starts[rows.size()],
            HighsLibrary.ROW_WISE,
            HighsLibrary.MINIMIZE,
            0,
            columns.stream().mapToDouble(Variable::cost).toArray(),
            columns.stream().mapToDouble(Variable::lower).toArray(),
            columns.stream().mapToDouble(Variable::upper).toArray(),
            rows.stream().mapToDouble(Constraint::lower).toArray(),
            rows.stream().mapToDouble(Constraint::upper).toArray(),
            starts,
            rows.stream().flatMapToInt(row -> Arrays.stream(row.variables())).toArray(),
            rows.stream().flatMapToDouble(row -> Arrays.stream(row.coefficients())).toArray(),
            columns.stream().mapToInt(column -> column.integer() ? 1 : 0).toArray());
    check(status, "taking the model");
  }

  private Solution read(Pointer highs, Model model) {
    Status status = status(api.getModelStatus(highs));
    IntByReference found = new IntByReference();
    double[] values = null;
    if (api.getIntInfoValue(highs, "primal_solution_status", found) == 0
        && found.getValue() == HighsLibrary.SOLUTION_FEASIBLE) {
      values = new double[model.variables().size()];
      check(api.getSolution(highs, values, null, null, null), "giving the solution");
    }
    if (model.variables().stream().noneMatch(Variable::integer)) { // There was no search to bound.
      return new Solution(
          status,
          values,
          status == Status.OPTIMAL ? api.getObjectiveValue(highs) : Double.NEGATIVE_INFINITY);
    }
    DoubleByReference bound = new DoubleByReference();
    boolean bounded = api.getDoubleInfoValue(highs, "mip_dual_bound", bound) == 0;
    return new Solution(status, values, bounded ? bound.getValue() : Double.NEGATIVE_INFINITY);
  }

  /** From the kHighsModelStatus constants. */
  private static Status status(int code) {
    return switch (code) {
      case 7 -> Status.OPTIMAL;
      case 8, 9 -> Status.INFEASIBLE; // 9 is "unbounded or infeasible", and no model is unbounded.
      case 13 -> Status.TIME_LIMIT;
      case 16 -> Status.NODE_LIMIT;
      case 17 -> Status.CANCELLED;
      default -> throw new IllegalStateException("HiGHS ended with model status " + code);
    };
  }

  private static void check(int status, String doing) {
    if (status == HighsLibrary.ERROR) {
      throw new IllegalStateException("HiGHS failed in " + doing);
    }
  }
}
