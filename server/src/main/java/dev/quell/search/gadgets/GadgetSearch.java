package dev.quell.search.gadgets;

import com.google.common.base.Suppliers;
import dev.quell.placement.HomeLayouts;
import dev.quell.plan.Candidate;
import dev.quell.plan.Problem;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Budget;
import dev.quell.search.Findings;
import dev.quell.search.Halving;
import dev.quell.search.Halving.Batch;
import dev.quell.search.Population;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Region;
import dev.quell.search.pauli.Rewriting;
import dev.quell.search.pauli.RewritingEnds;
import dev.quell.search.pauli.RewritingPricer;
import dev.quell.search.pauli.RewrittenCandidate;
import dev.quell.work.Effort;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites each run of a wide circuit as gadgets that swaps bring together, and then {@link Sweeps}
 * for any Clifford that is left. Unlike a Pauli network's, a gadget's errors stay among its qubits.
 *
 * <p>Method: two narrow probes show whether that can compete with the best route, and what a trial
 * costs. If it can, {@link Halving} follows. Starts vary in region, layout and weights, and a child
 * is its parent with a wider beam.
 */
public final class GadgetSearch implements Search {
  /** Sweeps on n tokens seldom take fewer gates than this times n². */
  private static final double SWEEP_GATES = 0.9;

  private record Trial(Terrain terrain, int[] entry, GadgetWeights weights) {}

  /** {@code work} is that of one unit of width. */
  private record Member(RewrittenCandidate candidate, Trial trial, double work)
      implements Population.Member {}

  private final Problem problem;
  private final Tuning tuning;
  private final Program program;
  private final RewritingPricer pricer;
  private final Supplier<HomeLayouts> homes;
  private final Population<Member> members;

  /** Empty unless all the circuit's runs suit. */
  private final List<Run> runs = new ArrayList<>();

  private final List<LocalNetworks> networks = new ArrayList<>();
  private boolean probed;

  public GadgetSearch(Setting setting, Program program) {
    problem = setting.problem();
    tuning = problem.tuning();
    this.program = program;
    pricer = new RewritingPricer(problem);
    homes = Suppliers.memoize(() -> new HomeLayouts(problem));
    members = new Population<>(setting, setting.ownRandom("gadgets"), 4, (one, other) -> false);
    boolean maySuit =
        program.qubits().length >= tuning.getInt(Knob.GADGET_FEWEST_TOKENS)
            && !program.isTwoLocal();
    for (int piece = 0; maySuit && piece < program.pieces().size(); piece++) {
      Run run = Run.of(program.form(piece), problem.stop()::checkCancelled);
      if (run == null) {
        runs.clear();
        break;
      }
      runs.add(run);
      networks.add(new LocalNetworks(run.gadgets(), tuning));
    }
  }

  @Override
  public boolean rewrites() {
    return true;
  }

  @Override
  public boolean suits(Turn turn) {
    long swept = runs.stream().filter(Run::entangles).count();
    double tokens = program.qubits().length;
    return (swept > 0 || hasWideGadget())
        && problem.ends().exit().isEmpty()
        && swept * SWEEP_GATES * tokens * tokens < turn.standing().bestRoute().estimate().gates();
  }

  private boolean hasWideGadget() {
    return runs.stream().anyMatch(Run::hasWideGadget);
  }

  @Override
  public Findings take(Turn turn, SplittableRandom unused) {
    Candidate route = turn.standing().bestRoute();
    if (!probed) {
      probed = true;
      members.start(new Batch(2, 1), (number, width, own) -> probe(route, number, own));
    }
    if (members.isEmpty()
        || value(members.best().candidate)
            > tuning.get(Knob.GADGET_HOPEFUL) * value(turn.leader(problem.objective()))) {
      return new Findings.Plain(List.of());
    }
    if (turn.effort() != Effort.FAST) {
      double perWidth = members.best().work;
      double usual = tuning.get(Knob.GADGET_TOTAL_WIDTH) * Math.min(4, Math.sqrt(1e4 / perWidth));
      evolve(Budget.scaled(usual, turn.effort()), perWidth);
    }
    return new Findings.Plain(List.of(members.best().candidate));
  }

  private double value(Candidate candidate) {
    return candidate.valueWithMargin(problem.objective());
  }

  private @Nullable Member probe(Candidate route, int number, SplittableRandom own) {
    int[] sites =
        number == 0
                && route instanceof RouteCandidate swaps
                && problem.ends().entry().areMetBy(swaps.route().start())
            ? swaps.route().start()
            : home(own);
    double work =
        tuning.get(Knob.GADGET_SHARE_FOR_PROBE)
            * Budget.withoutRouting(problem.blocks(), Effort.FAST);
    return start(sites, GadgetWeights.usual(tuning), 1, number * work, own);
  }

  private void evolve(double widths, double perWidth) {
    Halving halving = new Halving(widths, tuning.get(Knob.GADGET_SHARE_FOR_STARTS), 0.7, 1);
    double placing = tuning.get(Knob.GADGET_SHARE_FOR_PLACING) * perWidth;
    members.start(
        halving.starts(),
        (number, width, own) ->
            start(home(own), weightsLike(members.best(), own), width, placing * width, own));
    for (Batch generation : halving.generations(2, 4, RoundingMode.FLOOR)) {
      members.breed(
          generation,
          (parent, width, own) ->
              run(
                  new Trial(parent.trial.terrain, parent.trial.entry, weightsLike(parent, own)),
                  width,
                  own));
    }
  }

  private GadgetWeights weightsLike(Member member, SplittableRandom own) {
    return member.trial.weights.varied(tuning, own);
  }

  private int[] home(SplittableRandom own) {
    return problem.isFixedBy(problem.ends().entry())
        ? problem.ends().entry().layout(problem.blocks().qubitCount())
        : homes.get().draw(tuning.getInt(Knob.GADGET_MOVES_PER_QUBIT), own);
  }

  private @Nullable Member start(
      int[] sites, GadgetWeights weights, double width, double placing, SplittableRandom own) {
    int[] held = IntStream.of(program.qubits()).map(qubit -> sites[qubit]).toArray();
    Region region = RewritingEnds.region(problem, program, held);
    if (region == null) {
      return null;
    }
    Terrain terrain = new Terrain(problem, region);
    int[] entry = IntStream.range(0, terrain.size).toArray();
    if (problem.choosesLayout()) {
      double decay = StrictMath.pow(weights.decay(), own.nextDouble(0.02, 0.3));
      entry = GadgetPlacer.place(terrain, runs.get(0).gadgets(), entry, decay, placing, own);
    }
    return run(new Trial(terrain, entry, weights), width, own);
  }

  private @Nullable Member run(Trial trial, double width, SplittableRandom own) {
    int bounded = (int) Math.max(1, Math.min(width, 256));
    Terrain terrain = trial.terrain;
    List<Network> found = new ArrayList<>();
    double work = 1;
    int[] at = trial.entry;
    for (int i = 0; i < runs.size(); i++) {
      Run run = runs.get(i);
      GadgetMover mover =
          new GadgetMover(terrain, run.gadgets(), networks.get(i), trial.weights, tuning);
      GadgetState last = new GadgetBeam(terrain, run.gadgets(), mover, bounded, tuning).run(at);
      if (last == null) {
        return null;
      }
      Network network = Assembler.assemble(terrain, run, networks.get(i), at, last.trail, own);
      found.add(network);
      at = network.exit();
      work += mover.work() / bounded + network.steps().length;
    }
    Rewriting rewriting =
        new Rewriting(program.qubits(), program.pieces(), found, terrain.region.sites());
    String name = hasWideGadget() ? "gadgets" : "clifford_sweeps";
    return new Member(
        pricer.price(name, RewritingEnds.addTo(problem, terrain.region, rewriting)), trial, work);
  }
}
