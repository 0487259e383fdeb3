package dev.quell.solver.gurobi;

import com.gurobi.gurobi.GRB;
import com.gurobi.gurobi.GRBCallback;
import com.gurobi.gurobi.GRBEnv;
import com.gurobi.gurobi.GRBException;
import com.gurobi.gurobi.GRBLinExpr;
import com.gurobi.gurobi.GRBModel;
import com.gurobi.gurobi.GRBVar;
import dev.quell.solver.Model;
import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import java.util.Set;
import java.util.stream.IntStream;

/** Gurobi through its Java API. Each solve has its own environment, as they are not thread-safe. */
public final class GurobiSolver implements Solver {
  /** Errors of the licence, or of the server that grants it or runs the solve. */
  private static final Set<Integer> REFUSALS =
      Set.of(
          GRB.Error.NO_LICENSE,
          GRB.Error.SIZE_LIMIT_EXCEEDED,
          GRB.Error.NETWORK,
          GRB.Error.JOB_REJECTED,
          GRB.Error.CLOUD,
          GRB.Error.CSWORKER,
          GRB.Error.ERROR_SECURITY);

  /** A wait in a Compute Server's queue cannot be cancelled, and by default has no end. */
  private static final double LONGEST_QUEUE_SECONDS = 30;

  @Override
  public String name() {
    return "gurobi";
  }

  private static GRBEnv startEnvironment(Settings settings) throws GRBException {
    GRBEnv environment = new GRBEnv(true);
    try {
      environment.set(GRB.IntParam.OutputFlag, 0);
      environment.set(
          GRB.DoubleParam.CSQueueTimeout, Math.min(settings.seconds(), LONGEST_QUEUE_SECONDS));
      environment.start();
      return environment;
    } catch (GRBException refused) {
      environment.dispose();
      throw new SolverUnavailableException("gurobi", String.valueOf(refused.getMessage()));
    }
  }

  @Override
  public Solution solve(Model model, Settings settings) {
    long began = System.nanoTime();
    try {
      GRBEnv environment = startEnvironment(settings);
      try {
        GRBModel gurobi = new GRBModel(environment);
        try {
          GRBVar[] variables = load(gurobi, model);
          return solve(gurobi, variables, settings.since(began))
              .noWorseThan(model, settings.start());
        } finally {
          gurobi.dispose();
        }
      } finally {
        environment.dispose();
      }
    } catch (GRBException failure) {
      if (REFUSALS.contains(failure.getErrorCode())) {
        throw new SolverUnavailableException(name(), String.valueOf(failure.getMessage()));
      }
      throw new IllegalStateException("Gurobi failed: " + failure.getMessage(), failure);
    }
  }

  private static GRBVar[] load(GRBModel gurobi, Model model) throws GRBException {
    GRBVar[] variables = new GRBVar[model.variables().size()];
    for (int i = 0; i < variables.length; i++) {
      Model.Variable v = model.variables().get(i);
      variables[i] =
          gurobi.addVar(
              v.lower(), v.upper(), v.cost(), v.integer() ? GRB.INTEGER : GRB.CONTINUOUS, "x" + i);
    }
    for (Model.Constraint constraint : model.constraints()) {
      GRBLinExpr sum = new GRBLinExpr();
      sum.addTerms(
          constraint.coefficients(),
          IntStream.of(constraint.variables()).mapToObj(v -> variables[v]).toArray(GRBVar[]::new));
      char sense =
          switch (constraint.sense()) {
            case AT_MOST -> GRB.LESS_EQUAL;
            case EXACTLY -> GRB.EQUAL;
            case AT_LEAST -> GRB.GREATER_EQUAL;
          };
      gurobi.addConstr(sum, sense, constraint.limit(), "");
    }
    gurobi.update();
    return variables;
  }

  private static Solution solve(GRBModel gurobi, GRBVar[] variables, Settings settings)
      throws GRBException {
    gurobi.set(GRB.IntParam.Threads, 1);
    gurobi.set(GRB.DoubleParam.TimeLimit, Math.min(settings.seconds(), GRB.INFINITY));
    gurobi.set(GRB.DoubleParam.NodeLimit, settings.nodes());
    gurobi.set(GRB.DoubleParam.MIPGap, settings.gap());
    if (settings.start() != null) {
      gurobi.set(GRB.DoubleAttr.Start, variables, settings.start());
    }
    gurobi.setCallback(
        new GRBCallback() {
          @Override
          protected void callback() {
            if (settings.cancelled().getAsBoolean()) {
              abort();
            }
          }
        });
    gurobi.optimize();
    boolean solved = gurobi.get(GRB.IntAttr.SolCount) > 0;
    return new Solution(
        status(gurobi.get(GRB.IntAttr.Status)),
        solved ? gurobi.get(GRB.DoubleAttr.X, variables) : null,
        bound(gurobi));
  }

  private static double bound(GRBModel gurobi) throws GRBException {
    try {
      double bound = gurobi.get(GRB.DoubleAttr.ObjBound);
      return bound <= -GRB.INFINITY ? Double.NEGATIVE_INFINITY : bound;
    } catch (GRBException failure) {
      if (failure.getErrorCode() != GRB.Error.DATA_NOT_AVAILABLE) {
        throw failure;
      }
      return Double.NEGATIVE_INFINITY;
    }
  }

  private static Status status(int code) {
    return switch (code) {
      case GRB.Status.OPTIMAL -> Status.OPTIMAL;
      case GRB.Status.INFEASIBLE, GRB.Status.INF_OR_UNBD -> Status.INFEASIBLE;
      case GRB.Status.TIME_LIMIT -> Status.TIME_LIMIT;
      case GRB.Status.NODE_LIMIT -> Status.NODE_LIMIT;
      case GRB.Status.INTERRUPTED -> Status.CANCELLED;
      default -> throw new IllegalStateException("Gurobi ended with status " + code);
    };
  }
}
