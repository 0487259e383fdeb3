package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.IdlePlacer;

/** Places the qubits that a rewriting leaves out. Thread-safe. */
final class RewritingPlacer {
  private final Problem problem;
  private final IdlePlacer idlePlacer;

  RewritingPlacer(Problem problem) {
    this.problem = problem;
    idlePlacer = new IdlePlacer(problem);
  }

  /** The site of every qubit before the first run. */
  int[] start(Rewriting rewriting) {
    int[] start = Layout.empty(problem.source().qubitCount());
    int[] entry = rewriting.entry();
    for (int token = 0; token < rewriting.qubits().length; token++) {
      start[rewriting.qubits()[token]] = entry[token];
    }
    // The placer reads a route. Swaps that undo themselves show it which couplers are driven.
    Route.Builder driven = new Route.Builder();
    for (int edge : rewriting.usedEdges(problem.graph())) {
      driven.add(NONE, edge);
      driven.add(NONE, edge);
    }
    return idlePlacer.complete(driven.from(start)).start();
  }
}
