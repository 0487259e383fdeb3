package dev.quell.solver;

/** A solver cannot run on this machine. The message says why. */
public final class SolverUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SolverUnavailableException(String solver, String reason) {
    super(solver + " is not available: " + reason);
  }
}
