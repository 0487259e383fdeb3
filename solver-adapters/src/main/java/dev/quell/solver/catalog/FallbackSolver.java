package dev.quell.solver.catalog;

import dev.quell.solver.Model;
import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import java.util.function.Supplier;

/**
 * One request's solver: the first choice until that refuses, and the second from then on. The
 * refusal is not tried again, since asking a licence server can take long.
 */
final class FallbackSolver implements Solver {
  private record Choice(Solver solver, String warning) {}

  private final Supplier<Solver> second;
  private volatile Choice choice;

  FallbackSolver(Supplier<Solver> first, Supplier<Solver> second) {
    this.second = second;
    try {
      choice = new Choice(first.get(), "");
    } catch (SolverUnavailableException refusal) {
      choice = after(refusal, second.get());
    }
  }

  private static Choice after(SolverUnavailableException refusal, Solver instead) {
    return new Choice(
        instead, "used %s, because %s".formatted(instead.name(), refusal.getMessage()));
  }

  @Override
  public Solution solve(Model model, Settings settings) {
    long began = System.nanoTime();
    try {
      return choice.solver().solve(model, settings);
    } catch (SolverUnavailableException refusal) {
      choice = after(refusal, second.get());
      return choice.solver().solve(model, settings.since(began));
    }
  }

  @Override
  public String name() {
    return choice.solver().name();
  }

  @Override
  public boolean mayFallBack() {
    return true;
  }

  @Override
  public String warning() {
    return choice.warning();
  }
}
