package dev.quell.search.pauli;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.Schedule;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a candidate of a rewriting, priced with the loss model. Thread-safe. */
public final class RewritingPricer {
  private final Problem problem;
  private final Circuit circuit;
  private final RewritingPlacer placer;

  public RewritingPricer(Problem problem) {
    this.problem = problem;
    circuit = problem.source();
    placer = new RewritingPlacer(problem);
  }

  Problem problem() {
    return problem;
  }

  public RewrittenCandidate price(String search, Rewriting rewriting) {
    int[] start = placer.start(rewriting);
    Schedule schedule = schedule(rewriting, start);
    return new RewrittenCandidate(
        search,
        rewriting,
        start,
        schedule == null ? Estimate.IMPOSSIBLE : schedule.estimate(0, 0),
        SpreadMargin.of(rewriting, circuit));
  }

  /** Null if an instruction would be on a site that lacks it. */
  @Nullable Schedule schedule(Rewriting rewriting, int[] start) {
    Layout layout = new Layout(problem.graph(), start);
    List<int[]> layouts = new ArrayList<>();
    for (Network network : rewriting.networks()) {
      rewriting.follow(network, layout);
      layouts.add(layout.sites().clone());
    }
    Schedule schedule = new Schedule(problem.model());
    IntStream.of(circuit.readAfterwards()).forEach(qubit -> schedule.readout(layout.siteOf(qubit)));
    int perMove = problem.blocks().translation().main().perCx();
    for (int piece = layouts.size() - 1; piece >= 0; piece--) {
      problem.stop().checkCancelled();
      int[] siteOf = layouts.get(piece);
      if (!addKept(schedule, rewriting.pieces().get(piece).kept(), siteOf)) {
        return null;
      }
      BitSet touched = new BitSet();
      for (int gate : rewriting.pieces().get(piece).gates()) {
        touched.set(circuit.operation(gate).qubits()[0]);
      }
      touched.stream().forEach(qubit -> schedule.pulses(siteOf[qubit], 1));
      for (int gate : Route.reverse(rewriting.networks().get(piece).gates())) {
        schedule.nativeGates(rewriting.edge(problem.graph(), gate), perMove, 0);
      }
    }
    return schedule;
  }

  private boolean addKept(Schedule schedule, int[] kept, int[] siteOf) {
    BitSet inRun = new BitSet();
    for (int index : Route.reverse(kept)) {
      Operation operation = circuit.operation(index);
      int[] sites = IntStream.of(operation.qubits()).map(qubit -> siteOf[qubit]).toArray();
      boolean isGate = operation.action() instanceof Operation.Gate;
      if (!problem.model().device().offers(operation.instruction(), sites)) {
        return false;
      } else if (isGate) {
        schedule.pulses(sites[0], inRun.get(sites[0]) ? 0 : 2);
      } else {
        schedule.fence(operation, siteOf);
      }
      IntStream.of(sites).forEach(site -> inRun.set(site, isGate));
    }
    return true;
  }
}
