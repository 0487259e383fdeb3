package dev.quell.search.pauli;

import com.google.common.base.Suppliers;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossPart;
import dev.quell.placement.Embedder;
import dev.quell.placement.HomeLayouts;
import dev.quell.plan.Candidate;
import dev.quell.plan.Pins;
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
import dev.quell.work.Effort;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which networks to look for: on which sites, in which direction, with which weights and
 * how wide.
 *
 * <p>Method: narrow probes show whether networks can compete with the best route, and what one
 * costs to find. If they can, {@link Halving} follows. The starts vary in region and weights, and a
 * child runs from either end of its parent.
 */
public final class NetworkSearch implements Search {
  private static final String NAME = "pauli_network";
  private static final int PROBE_WIDTH = 2;
  private static final int FEW_TOKENS = 30;
  private static final int KEPT = 12;

  /** How far behind the best route a probe may end, for wider beams to have a chance. */
  private static final double HOPEFUL = 1.45;

  /** The same with more tokens, where a wider beam costs far more. */
  private static final double HOPEFUL_IF_WIDE = 1.05;

  /** The most that all generations together gain on the starts. */
  private static final double CATCH_UP = 0.28;

  /** How far behind the first two probes may be, with more tokens, for the others to run. */
  private static final double WORTH_PROBING = 1.3;

  /**
   * With this share of the best route's loss at a glance, networks get even the fast effort's work.
   */
  private static final double CLEAR_LEAD = 0.9;

  /** For each gate of the best route. A probe that needs more has spread its frame far. */
  private static final double PROBE_WORK = 60;

  /**
   * The default effort's work in runs of width 1, if one takes a millisecond. Longer circuits get
   * fewer, since their many choices average out.
   */
  private static final double TOTAL_WIDTH = 180;

  private static final double FEWEST_WIDTHS = 8;

  private static final double STARTS_PER_ROOT = 0.7;
  private static final double SHARE_FOR_STARTS = 0.25;
  private static final double SHARE_FOR_RELOCATING = 0.1;
  private static final int MOVES_PER_QUBIT = 500;

  /** {@code work} is that of one unit of width. */
  private record Member(RewrittenCandidate candidate, NetworkTrial trial, double work)
      implements Population.Member {}

  private final Problem problem;
  private final Program program;
  private final SplittableRandom random;
  private final RewritingPricer pricer;
  private final Supplier<HomeLayouts> homes;
  private final Population<Member> members;
  private boolean probed;
  private boolean hopeless;

  public NetworkSearch(Setting setting, Program program) {
    problem = setting.problem();
    this.program = program;
    random = setting.ownRandom(NAME);
    // With swaps, an error there stays near its qubits. In simulations, a network with a third
    // fewer gates kept less of an expectation value.
    hopeless = program.isTwoLocal();
    pricer = new RewritingPricer(problem);
    homes = Suppliers.memoize(() -> new HomeLayouts(problem));
    members = new Population<>(setting, random, KEPT, (one, other) -> false);
  }

  @Override
  public boolean rewrites() {
    return true;
  }

  @Override
  public boolean suits(Turn turn) {
    return !hopeless && problem.ends().exit().isEmpty();
  }

  @Override
  public Findings take(Turn turn, SplittableRandom unused) {
    Candidate route = turn.standing().bestRoute();
    boolean hurried = turn.effort() == Effort.FAST;
    if (hurried) {
      glance(route);
    }
    if (!probed && (!hurried || isWithin(CLEAR_LEAD, route))) {
      probe(route);
      probed = true;
    }
    hopeless = probed && !isWithin(isNarrow() ? HOPEFUL : HOPEFUL_IF_WIDE, route);
    if (hopeless || members.isEmpty()) {
      return new Findings.Plain(List.of());
    }
    double perWidth = members.best().work;
    double widths =
        Budget.scaled(
            Math.min(4 * TOTAL_WIDTH, TOTAL_WIDTH * Math.sqrt(1000 / perWidth)), turn.effort());

    if (probed && widths >= FEWEST_WIDTHS) {
      evolve(widths, route);
    }
    return new Findings.Plain(members.best(2).stream().map(Member::candidate).toList());
  }

  private double value(Candidate candidate) {
    return problem.objective().value(candidate.estimate()) * candidate.margin();
  }

  /**
   * The least that finds the circuits on which networks gain most. Wide arithmetic is not among
   * them.
   */
  private void glance(Candidate route) {
    NetworkBeam.Watch watch = watch(route, 1);
    Region region = regionOf(route);
    members.admit(
        IntStream.range(0, isNarrow() ? 2 : 1)
            .mapToObj(start -> probing(region, start, 1, watch))
            .toList());
  }

  private void probe(Candidate route) {
    NetworkBeam.Watch watch = watch(route, isNarrow() ? HOPEFUL : HOPEFUL_IF_WIDE);
    Region home = region(random);
    members.admit(
        List.of(
            probing(home, 0, PROBE_WIDTH, watch), probing(regionOf(route), 1, PROBE_WIDTH, watch)));
    if (isNarrow() || isWithin(WORTH_PROBING, route)) {
      members.admit(
          List.of(probing(home, 1, PROBE_WIDTH, watch), probing(home, 2, PROBE_WIDTH, watch)));
    }
  }

  private Supplier<@Nullable Member> probing(
      @Nullable Region region, int start, int width, NetworkBeam.Watch watch) {
    return () ->
        region == null
            ? null
            : run(from(region, false, NetworkWeights.STARTS.get(start)), width, watch);
  }

  /** Gives up a network that is on course to cost more than some times the route. */
  private NetworkBeam.Watch watch(Candidate route, double times) {
    Estimate estimate = route.estimate();
    // A beam pays for gates and waiting, in median gates.
    double most =
        times
            * Math.max(
                estimate.gates(),
                (estimate.loss() - estimate.part(LossPart.READOUT)) * problem.prices().perLoss);
    return (progress, paid, work) ->
        problem.stop().outOfTime()
            || paid > most * (0.1 + progress) + 10
            || work > PROBE_WORK * (estimate.gates() * (0.1 + progress) + 100);
  }

  private @Nullable Region regionOf(Candidate route) {
    return route instanceof RouteCandidate swaps
            && problem.ends().entry().areMetBy(swaps.route().start())
        ? regionAround(swaps.route().start())
        : region(random);
  }

  private boolean isNarrow() {
    return program.qubits().length <= FEW_TOKENS;
  }

  private boolean isWithin(double factor, Candidate route) {
    return !members.isEmpty() && value(members.best().candidate) <= factor * value(route);
  }

  private @Nullable Region region(SplittableRandom own) {
    Pins entry = problem.ends().entry();
    return regionAround(
        problem.isFixedBy(entry)
            ? entry.layout(problem.blocks().qubitCount())
            : homes.get().draw(MOVES_PER_QUBIT, own));
  }

  private @Nullable Region regionAround(int[] sites) {
    return RewritingEnds.region(
        problem, program, IntStream.of(program.qubits()).map(qubit -> sites[qubit]).toArray());
  }

  private static NetworkTrial from(Region region, boolean backwards, NetworkWeights weights) {
    return new NetworkTrial(
        region, IntStream.range(0, region.sites().length).toArray(), backwards, weights);
  }

  private void evolve(double widths, Candidate route) {
    Halving halving = new Halving(widths, SHARE_FOR_STARTS, STARTS_PER_ROOT, 1);
    Batch starts = halving.starts();
    members.start(starts, this::start);
    List<Batch> generations =
        halving.generations(starts.trials() > 12 ? 3 : 2, 4, RoundingMode.FLOOR);
    int count = generations.size();
    for (int i = 0; i < count && isWithin(1 + CATCH_UP * (count - i) / count, route); i++) {
      members.breed(generations.get(i), this::child);
    }
  }

  /** Most starts vary the best member's weights, and the others take the usual ones in turn. */
  private @Nullable Member start(int number, double width, SplittableRandom own) {
    NetworkWeights like =
        number % 4 == 3
            ? NetworkWeights.STARTS.get(number / 4 % NetworkWeights.STARTS.size())
            : members.best().trial.weights();
    NetworkWeights weights = like.varied(own);
    Region region = region(own);
    return region == null
        ? null
        : run(from(region, problem.suitsDirection(true) && own.nextBoolean(), weights), width, own);
  }

  private @Nullable Member child(Member parent, double width, SplittableRandom own) {
    Rewriting rewriting = parent.candidate.rewriting();
    Region region = parent.trial.region();
    boolean backwards = problem.suitsDirection(true) && own.nextBoolean();
    List<Network> networks = rewriting.networks();
    int[] slots = backwards ? networks.get(networks.size() - 1).exit() : networks.get(0).entry();
    if (!Arrays.equals(rewriting.sites(), region.sites())) {
      // It has been relocated. Its slots keep their numbers, but may need others to connect them.
      Region moved = Region.around(problem, rewriting.sites());
      region = moved != null && moved.sites().length == slots.length ? moved : region;
    }
    return run(
        new NetworkTrial(region, slots, backwards, parent.trial.weights().varied(own)), width, own);
  }

  private @Nullable Member run(NetworkTrial trial, double width, SplittableRandom own) {
    // A state takes memory in proportion to the square of the slots.
    int slots = trial.slots().length;
    int bounded =
        (int) Math.max(1, Math.min(width, Math.min(1024, 4e6 / (slots * (slots + 64.0)))));
    Member member = run(trial, bounded, (progress, paid, work) -> problem.stop().outOfTime());
    long steps =
        Embedder.steps(SHARE_FOR_RELOCATING * bounded * (member == null ? 0 : member.work));
    return member == null
        ? null
        : new Member(
            new RewritingRelocator(pricer).relocate(member.candidate, Math.min(steps, 50_000), own),
            trial,
            member.work);
  }

  private @Nullable Member run(NetworkTrial trial, int width, NetworkBeam.Watch watch) {
    NetworkTrial.Outcome outcome = trial.run(program, 0, program.pieces().size(), width, watch);
    List<Network> networks = outcome.networks();
    if (networks == null) {
      return null;
    }
    Rewriting rewriting =
        new Rewriting(program.qubits(), program.pieces(), networks, trial.region().sites());
    return new Member(
        pricer.price(NAME, RewritingEnds.addTo(problem, trial.region(), rewriting)),
        trial,
        1 + outcome.work() / width);
  }
}
