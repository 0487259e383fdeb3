package dev.quell.search.pauli;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Schedule;
import dev.quell.plan.Candidate;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.IdlePlacer;
import dev.quell.polish.Relocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Places the qubits that a rewriting leaves out, and prices it with the loss model. Thread-safe.
 */
public final class RewritingPricer {
  /** The margin for each factor of e by which a network spreads an error. See docs/rewriting.md. */
  private static final double MARGIN_PER_SPREAD = 0.09;

  private static final double MARGIN_PER_SPREAD_FOR_ESTIMATORS = 0.45;

  private final Problem problem;
  private final Circuit circuit;
  private final IdlePlacer idlePlacer;

  public RewritingPricer(Problem problem) {
    this.problem = problem;
    circuit = problem.source();
    idlePlacer = new IdlePlacer(problem);
  }

  public RewrittenCandidate price(String search, Rewriting rewriting) {
    int[] start = start(rewriting);
    Schedule schedule = schedule(rewriting, start);
    double perSpread =
        circuit.readAfterwards().length > 0 ? MARGIN_PER_SPREAD_FOR_ESTIMATORS : MARGIN_PER_SPREAD;
    double margin = 1 + perSpread * StrictMath.log(Math.max(1, rewriting.spread()));
    return new RewrittenCandidate(
        search,
        rewriting,
        start,
        schedule == null ? Estimate.IMPOSSIBLE : schedule.estimate(0, 0),
        margin);
  }

  private int[] start(Rewriting rewriting) {
    int[] start = Layout.empty(circuit.qubitCount());
    int[] entry = rewriting.entry();
    for (int token = 0; token < rewriting.qubits().length; token++) {
      start[rewriting.qubits()[token]] = entry[token];
    }
    // The placer reads a route. Swaps that undo themselves show it which couplers are driven.
    Route.Builder driven = new Route.Builder();
    for (int edge : usedEdges(rewriting)) {
      driven.add(NONE, edge);
      driven.add(NONE, edge);
    }
    return idlePlacer.complete(driven.from(start)).start();
  }

  private int[] usedEdges(Rewriting rewriting) {
    BitSet used = new BitSet();
    rewriting
        .networks()
        .forEach(
            network ->
                IntStream.of(network.gates())
                    .forEach(gate -> used.set(rewriting.edge(problem.graph(), gate))));
    return used.stream().toArray();
  }

  /** Null if an instruction would be on a site that lacks it. */
  private @Nullable Schedule schedule(Rewriting rewriting, int[] start) {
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
      IntStream.of(rewriting.pieces().get(piece).gates())
          .forEach(gate -> touched.set(circuit.operation(gate).qubits()[0]));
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

  /** The best of a candidate and copies of it elsewhere on the device. */
  RewrittenCandidate relocate(RewrittenCandidate candidate, long steps, SplittableRandom random) {
    Rewriting rewriting = candidate.rewriting();
    Schedule usage = schedule(rewriting, candidate.start());
    RewrittenCandidate best = candidate;
    if (usage != null && problem.choosesLayout() && !problem.stop().outOfTime()) {
      for (int[] image : Relocator.images(problem, usedEdges(rewriting), usage, steps, random)) {
        int[] sites = IntStream.of(rewriting.sites()).map(site -> image[site]).toArray();
        fillGaps(sites);
        RewrittenCandidate moved = price(candidate.search(), rewriting.on(sites));
        best = Candidate.ranking(problem.objective()).compare(moved, best) < 0 ? moved : best;
      }
    }
    return best;
  }

  /** A slot whose gates have all cancelled is in no footprint, and takes the best readout left. */
  private void fillGaps(int[] sites) {
    Layout taken = new Layout(problem.graph(), sites);
    var free =
        IntStream.range(0, problem.graph().size())
            .filter(
                site ->
                    taken.qubitAt(site) == NONE && problem.model().device().site(site).inService())
            .boxed()
            .sorted(
                Comparator.comparingDouble(site -> problem.model().loss(LossModel.READOUT, site)))
            .iterator();
    Arrays.setAll(sites, slot -> sites[slot] == NONE ? free.next() : sites[slot]);
  }
}
