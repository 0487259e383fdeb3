package dev.quell.polish;

import dev.quell.cost.Estimate;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.plan.Candidate;
import dev.quell.plan.Derivation;
import dev.quell.plan.PlanWriter;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Source;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.SplittableRandom;

/**
 * A candidate that consists of the circuit's own blocks and swaps. Its route places every qubit.
 */
public record RouteCandidate(String search, Route route, Estimate estimate) implements Candidate {
  @Override
  public int bytes() {
    return Integer.BYTES * (route.start().length + 2 * route.length());
  }

  @Override
  public RouteCandidate polished(Problem problem, double work, SplittableRandom random) {
    Polisher polisher = new Polisher(new RoutePricer(problem));
    Tuning tuning = problem.tuning();
    double forOrders = tuning.get(Knob.REORDER_SHARE) * work;
    int orders =
        (int) Math.min(tuning.getInt(Knob.REORDER_MOST), forOrders / (20 + 0.6 * route.length()));
    return polisher.relocate(
        polisher.reorder(this, orders, random), Embedder.steps(work - forOrders), random);
  }

  @Override
  public Derivation write(Source source, CouplingGraph graph, Runnable checkCancelled) {
    return source.derive(PlanWriter.write(source.blocks(), graph, route, checkCancelled));
  }
}
