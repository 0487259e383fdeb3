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
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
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

  /** {@code work} is that of one unit of width. */
  private record Member(RewrittenCandidate candidate, NetworkTrial trial, double work)
      implements Population.Member {}

  private final Problem problem;
  private final Tuning tuning;
  private final Program program;
  private final SplittableRandom random;
  private final RewritingPricer pricer;
  private final Supplier<HomeLayouts> homes;
  private final List<NetworkWeights> usualWeights;
  private final Population<Member> members;
  private boolean probed;
  private boolean hopeless;

  public NetworkSearch(Setting setting, Program program) {
    problem = setting.problem();
    tuning = problem.tuning();
    this.program = program;
    random = setting.ownRandom(NAME);
    // With swaps, an error there stays near its qubits. In simulations, a network with a third
    // fewer gates kept less of an expectation value.
    hopeless = program.isTwoLocal();
    pricer = new RewritingPricer(problem);
    homes = Suppliers.memoize(() -> new HomeLayouts(problem));
    usualWeights = NetworkWeights.usual(tuning);
    members =
        new Population<>(setting, random, tuning.getInt(Knob.NETWORK_KEPT), (one, other) -> false);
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
    if (!probed && (!hurried || isWithin(tuning.get(Knob.NETWORK_CLEAR_LEAD), route))) {
      probe(route);
      probed = true;
    }
    hopeless = probed && !isWithin(hopeful(), route);
    if (hopeless || members.isEmpty()) {
      return new Findings.Plain(List.of());
    }
    double perWidth = members.best().work;
    double usual = tuning.get(Knob.NETWORK_TOTAL_WIDTH) * Math.min(4, Math.sqrt(1000 / perWidth));
    double widths = Budget.scaled(usual, turn.effort());

    if (probed && widths >= tuning.get(Knob.NETWORK_FEWEST_WIDTHS)) {
      evolve(widths, route);
    }
    return new Findings.Plain(members.best(2).stream().map(Member::candidate).toList());
  }

  private double value(Candidate candidate) {
    return candidate.valueWithMargin(problem.objective());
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
    NetworkBeam.Watch watch = watch(route, hopeful());
    Region home = region(random);
    int width = tuning.getInt(Knob.NETWORK_PROBE_WIDTH);
    members.admit(
        List.of(probing(home, 0, width, watch), probing(regionOf(route), 1, width, watch)));
    if (isNarrow() || isWithin(tuning.get(Knob.NETWORK_WORTH_PROBING), route)) {
      members.admit(List.of(probing(home, 1, width, watch), probing(home, 2, width, watch)));
    }
  }

  private Supplier<@Nullable Member> probing(
      @Nullable Region region, int start, int width, NetworkBeam.Watch watch) {
    return () ->
        region == null ? null : run(from(region, false, usualWeights.get(start)), width, watch);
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
    double workPerGate = tuning.get(Knob.NETWORK_PROBE_WORK);
    return (progress, paid, work) ->
        problem.stop().outOfTime()
            || paid > most * (0.1 + progress) + 10
            || work > workPerGate * (estimate.gates() * (0.1 + progress) + 100);
  }

  private @Nullable Region regionOf(Candidate route) {
    return route instanceof RouteCandidate swaps
            && problem.ends().entry().areMetBy(swaps.route().start())
        ? regionAround(swaps.route().start())
        : region(random);
  }

  private double hopeful() {
    return tuning.get(isNarrow() ? Knob.NETWORK_HOPEFUL : Knob.NETWORK_HOPEFUL_IF_WIDE);
  }

  private boolean isNarrow() {
    return program.qubits().length <= tuning.getInt(Knob.NETWORK_FEW_TOKENS);
  }

  private boolean isWithin(double factor, Candidate route) {
    return !members.isEmpty() && value(members.best().candidate) <= factor * value(route);
  }

  private @Nullable Region region(SplittableRandom own) {
    Pins entry = problem.ends().entry();
    return regionAround(
        problem.isFixedBy(entry)
            ? entry.layout(problem.blocks().qubitCount())
            : homes.get().draw(tuning.getInt(Knob.NETWORK_MOVES_PER_QUBIT), own));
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
    Halving halving =
        new Halving(
            widths,
            tuning.get(Knob.NETWORK_SHARE_FOR_STARTS),
            tuning.get(Knob.NETWORK_STARTS_PER_ROOT),
            1);
    Batch starts = halving.starts();
    members.start(starts, this::start);
    List<Batch> generations =
        halving.generations(
            starts.trials() > 12 ? 3 : 2,
            tuning.get(Knob.NETWORK_STARTS_PER_PAIR),
            RoundingMode.FLOOR);
    int count = generations.size();
    double catchUp = tuning.get(Knob.NETWORK_CATCH_UP);
    for (int i = 0; i < count && isWithin(1 + catchUp * (count - i) / count, route); i++) {
      members.breed(generations.get(i), this::child);
    }
  }

  /** Most starts vary the best member's weights, and the others take the usual ones in turn. */
  private @Nullable Member start(int number, double width, SplittableRandom own) {
    NetworkWeights like =
        number % 4 == 3
            ? usualWeights.get(number / 4 % usualWeights.size())
            : members.best().trial.weights();
    NetworkWeights weights = like.varied(tuning, own);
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
        new NetworkTrial(region, slots, backwards, parent.trial.weights().varied(tuning, own)),
        width,
        own);
  }

  private @Nullable Member run(NetworkTrial trial, double width, SplittableRandom own) {
    // A state takes memory in proportion to the square of the slots.
    int slots = trial.slots().length;
    int bounded =
        (int) Math.max(1, Math.min(width, Math.min(1024, 4e6 / (slots * (slots + 64.0)))));
    Member member = run(trial, bounded, (progress, paid, work) -> problem.stop().outOfTime());
    long steps =
        Embedder.steps(
            tuning.get(Knob.NETWORK_SHARE_FOR_RELOCATING)
                * bounded
                * (member == null ? 0 : member.work));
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
