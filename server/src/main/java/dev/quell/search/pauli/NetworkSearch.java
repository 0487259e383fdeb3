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
import dev.quell.search.Standing;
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

  public NetworkSearch(Setting setting, Program program) {
    problem = setting.problem();
    tuning = problem.tuning();
    this.program = program;
    random = setting.ownRandom(NAME);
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
    // With swaps, an error in a two-local circuit stays near its qubits. In simulations, a network
    // with a third fewer gates kept less of an expectation value.
    return !program.isTwoLocal()
        && problem.ends().exit().isEmpty()
        && (turn.effort() == Effort.THOROUGH || !isMostlyFrame(turn.standing()));
  }

  /**
   * A network for a wide circuit whose Clifford entangles spends most of its gates on restoring the
   * frame. It wins those back only from swaps, and among many rotations.
   */
  private boolean isMostlyFrame(Standing standing) {
    return !isNarrow()
        && program.entangles()
        && (standing.fitsWithoutSwaps() || program.rotationCount() < program.qubits().length);
  }

  @Override
  public Findings take(Turn turn, SplittableRandom unused) {
    Candidate route = turn.standing().bestRoute();
    Candidate leader = turn.leader(problem.objective());
    if (turn.effort() == Effort.FAST) {
      glance(route);
    }
    if (!probed && isWorthProbing(turn.effort(), leader)) {
      probe(route, leader);
      probed = true;
    }
    if (probed && isWithin(hopeful(), leader)) {
      double perWidth = members.best().work;
      double usual =
          tuning.get(Knob.NETWORK_TOTAL_WIDTH)
              * Math.min(4, StrictMath.pow(1000 / perWidth, tuning.get(Knob.NETWORK_THRIFT)));
      double widths = Budget.scaled(usual, turn.effort());
      if (widths >= tuning.get(Knob.NETWORK_FEWEST_WIDTHS)) {
        evolve(widths, leader);
      }
    }
    // One that is behind would only take time to polish.
    return new Findings.Plain(
        members.best(2).stream()
            .map(Member::candidate)
            .filter(candidate -> value(candidate) <= hopeful() * value(leader))
            .toList());
  }

  private boolean isWorthProbing(Effort effort, Candidate leader) {
    return switch (effort) {
      case FAST -> isWithin(tuning.get(Knob.NETWORK_CLEAR_LEAD), leader);
      case DEFAULT -> isWithin(worthProbing(), leader);
      case THOROUGH -> true;
    };
  }

  private double value(Candidate candidate) {
    return candidate.valueWithMargin(problem.objective());
  }

  /**
   * The least that shows whether networks have a chance: a narrow beam each for arithmetic and for
   * Hamiltonians.
   */
  private void glance(Candidate route) {
    NetworkBeam.Watch watch = watch(route, worthProbing());
    Region region = regionOf(route);
    members.admit(List.of(probing(region, 1, 1, watch), probing(region, 0, 1, watch)));
  }

  private void probe(Candidate route, Candidate leader) {
    NetworkBeam.Watch watch = watch(leader, hopeful());
    int width = tuning.getInt(Knob.NETWORK_PROBE_WIDTH);
    Region near = regionOf(route);
    // On a wide circuit, a layout that the route did not find is slow to search from, and worse.
    Region home = isNarrow() ? region(random) : near;
    members.admit(List.of(probing(near, 1, width, watch), probing(home, 2, width, watch)));
    if (isNarrow()) {
      members.admit(List.of(probing(home, 1, width, watch), probing(home, 0, width, watch)));
      members.improve(2, (member, own) -> relocated(member, 4 * width, own));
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
    double headStart = Math.min(400, 50 + 0.1 * estimate.gates());
    return (progress, paid, work) ->
        problem.stop().outOfTime()
            || paid > most * (0.1 + progress) + 10
            || work > workPerGate * (estimate.gates() * progress + headStart);
  }

  private @Nullable Region regionOf(Candidate route) {
    return route instanceof RouteCandidate swaps
            && problem.ends().entry().areMetBy(swaps.route().start())
        ? regionAround(swaps.route().start())
        : region(random);
  }

  private double worthProbing() {
    return tuning.get(isNarrow() ? Knob.NETWORK_WORTH_PROBING : Knob.NETWORK_WORTH_PROBING_IF_WIDE);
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
    members.start(
        starts,
        isNarrow() ? this::start : (number, width, own) -> child(members.best(), width, own));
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
    return region == null ? null : run(from(region, goesBackwards(own), weights), width, own);
  }

  private boolean goesBackwards(SplittableRandom own) {
    return problem.suitsDirection(true)
        && own.nextDouble() < tuning.get(Knob.NETWORK_CHANCE_BACKWARDS);
  }

  private @Nullable Member child(Member parent, double width, SplittableRandom own) {
    Rewriting rewriting = parent.candidate.rewriting();
    Region region = parent.trial.region();
    boolean backwards = goesBackwards(own);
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
    // A beam whose frame has spread is many times slower than the best, and never as good.
    double most = tuning.get(Knob.NETWORK_SLOWEST) * bounded * members.best().work;
    Member member =
        run(
            trial,
            bounded,
            (progress, paid, work) -> problem.stop().outOfTime() || work > most * (0.2 + progress));
    return member == null ? null : relocated(member, bounded, own);
  }

  private Member relocated(Member member, int width, SplittableRandom own) {
    double work = tuning.get(Knob.NETWORK_SHARE_FOR_RELOCATING) * width * member.work;
    long steps = Math.min(Embedder.steps(work), 50_000);
    return new Member(
        new RewritingRelocator(pricer).relocate(member.candidate, steps, own),
        member.trial,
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
