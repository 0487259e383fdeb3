package dev.quell.search.beam;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Precedence;
import dev.quell.cost.Estimate;
import dev.quell.placement.Annealer;
import dev.quell.placement.Embedder;
import dev.quell.placement.Regions;
import dev.quell.plan.Candidate;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Timeline;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.polish.RoutePricer;
import dev.quell.search.beam.Trial.Beam;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which beams to run, in which direction, from where and how wide.
 *
 * <p>Method: successive halving. Many narrow trials start from varied orders, placements and
 * weights. In each later generation, fewer of the best routes get a wider trial: the same one
 * again, or one in the opposite direction from where the route ended. It stops early once
 * generations no longer gain. Random choices are drawn before trials run and results are merged in
 * order, so threads cannot change the outcome.
 */
final class BeamPopulation {
  /** Groups this large, on average, give the frontier beam enough to choose from. */
  private static final double WIDE_GROUP = 2.3;

  /**
   * How to divide an effort's work.
   *
   * @param scale of the whole
   * @param forStarts the share that goes to new members
   * @param startsPerRoot how many of those, for the root of the narrowest trials that it pays for
   * @param noLayout the chance that an in-order beam places each qubit on first use
   */
  private record Policy(double scale, double forStarts, double startsPerRoot, double noLayout) {}

  private static final Policy USUAL = new Policy(1, 0.24, 1.5, 0.65);
  private static final Policy DENSE = new Policy(1, 0.24, 1.5, 0.3);

  /** Commuting circuits are short for their difficulty, and depend most on where they start. */
  private static final Policy COMMUTING = new Policy(1.3, 0.45, 0.38, 0.45);

  /** Where both beams suit, one start in this many goes to the one that is behind. */
  private static final int OTHER_BEAM_EVERY = 4;

  private static final double STARTS_PER_PARENT = 7;
  private static final double SHARE_FOR_RELOCATING = 0.17;
  private static final double CHANCE_OF_NEW_ORDER = 0.6;
  private static final double CHANCE_TO_REPEAT = 0.45;
  private static final double CHANCE_TO_TURN = 0.8;
  private static final int KEPT = 16;

  /** It stops after this many generations in a row that gain less than {@link #LEAST_GAIN}. */
  private static final int PATIENCE = 3;

  private static final double LEAST_GAIN = 0.003;

  /** A route, and the trial that it came from. */
  private record Member(RouteCandidate candidate, Trial trial, boolean relocated) {}

  private final Problem problem;
  private final BlockGraph blocks;
  private final TrialRunner runner;
  private final RoutePricer pricer;
  private final Polisher polisher;
  private final Comparator<Member> ranking;
  private final SplittableRandom random;
  private final BeamBudget budget;
  private final Regions regions;
  private final boolean commutesWidely;
  private final boolean dense;
  private final Policy policy;
  private final List<Member> members = new ArrayList<>();
  private int starts;

  /** Finds a first route at once, unless time is up and there is a plan already. */
  BeamPopulation(Problem problem, RoutePricer pricer, TrialRunner runner, SplittableRandom random) {
    this.problem = problem;
    this.runner = runner;
    this.random = random;
    blocks = problem.blocks();
    this.pricer = pricer;
    polisher = new Polisher(pricer);
    ranking = Comparator.comparing(Member::candidate, Candidate.ranking(problem.objective()));
    int[] active = blocks.activeQubits();
    Ends ends = problem.ends();
    boolean backwards = ends.exit().countAmong(active) > ends.entry().countAmong(active);
    int[] start = ends.first(backwards).layout(blocks.qubitCount());
    Trial probe =
        new Trial(
            Beam.IN_ORDER, Orders.source(blocks), backwards, start, anchor(random), Weights.USUAL);
    Member first = run(probe, 2, 0, random);
    budget =
        new BeamBudget(problem, first == null ? 0 : first.candidate.route().swapOrder().length);
    if (first != null) {
      members.add(first);
    }
    regions = new Regions(problem, (float) duration());
    dense = 5L * blocks.interactions().edgeCount() > (long) active.length * active.length;
    commutesWidely = meanGroupSize() >= WIDE_GROUP;
    policy = commutesWidely ? COMMUTING : dense ? DENSE : USUAL;
  }

  /** How long the best route keeps its sites before they are read out. */
  private double duration() {
    double seconds = members.isEmpty() ? 0 : members.get(0).candidate.estimate().seconds();
    return Math.max(seconds / 4, seconds - problem.model().device().site(0).readoutSeconds())
        / problem.prices().unitSeconds;
  }

  private double meanGroupSize() {
    Precedence precedence = blocks.precedence(false);
    double sum = 0;
    for (int node = 0; node < blocks.nodeCount(); node++) {
      if (blocks.isBlock(node)) {
        int[] groups = precedence.groupsOf(node);
        sum += Math.min(precedence.members(groups[0]).length, precedence.members(groups[1]).length);
      }
    }
    return sum / blocks.blockCount();
  }

  BeamBudget budget() {
    return budget;
  }

  /** Best first. */
  List<RouteCandidate> best(int count) {
    return members.stream().limit(count).map(Member::candidate).toList();
  }

  /** Takes in routes from other searches, whose layouts its beams may then start from. */
  void adopt(List<RouteCandidate> others) {
    for (RouteCandidate other : others) {
      if (other.estimate().equals(Estimate.IMPOSSIBLE) && !problem.ends().areFree()) {
        continue; // Its layouts may not meet the pins.
      }
      Route route = other.route();
      Trial trial =
          new Trial(
              Beam.IN_ORDER,
              route.nodeOrder(),
              false,
              route.start(),
              route.start()[blocks.activeQubits()[0]],
              Weights.USUAL);
      members.add(new Member(other, trial, false));
    }
  }

  void evolve(double budgeted) {
    if (problem.stop().outOfTime()) {
      return;
    }
    double work = policy.scale * budgeted;
    int startCount = startNewMembers(policy.forStarts * work);
    double left = (1 - policy.forStarts) * work;
    int wanted = 3 + (startCount > 40 ? 2 : startCount > 12 ? 1 : 0);
    // On a long circuit, even the narrowest pair of children may take all the work that is left.
    int generations =
        (int) Math.max(1, Math.min(wanted, left / (2 * budget.work(Beam.IN_ORDER, 1))));
    int stale = 0;
    for (int generation = 0;
        generation < generations && stale < PATIENCE && !members.isEmpty();
        generation++) {
      double before = bestValue();
      int children =
          2 * Math.max(1, (int) Math.round(startCount / (STARTS_PER_PARENT * (1 << generation))));
      breed(children, left / generations / children);
      stale = bestValue() < (1 - LEAST_GAIN) * before ? 0 : stale + 1;
    }
  }

  private double bestValue() {
    return problem.objective().value(members.get(0).candidate.estimate());
  }

  private int startNewMembers(double work) {
    // Both the number of starts and the work for each grow with the root of the whole.
    double cheapest = budget.work(Beam.IN_ORDER, 1);
    int count =
        2 * (int) Math.max(1, Math.round(policy.startsPerRoot * Math.sqrt(work / cheapest)));
    double each = work / count;
    boolean frontier = commutesWidely && budget.work(Beam.FRONTIER, 1) <= 3 * each;
    Beam leading = starts == 0 || members.isEmpty() ? Beam.FRONTIER : members.get(0).trial.beam();
    List<Supplier<@Nullable Member>> trials = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int number = starts++;
      SplittableRandom own = random.split();
      Beam beam =
          !frontier ? Beam.IN_ORDER : number % OTHER_BEAM_EVERY == 1 ? leading.other() : leading;
      trials.add(() -> problem.stop().outOfTime() ? null : start(number, beam, each, own));
    }
    admit(trials);
    return count;
  }

  private @Nullable Member start(int number, Beam beam, double work, SplittableRandom random) {
    int[] order = order(number, random);
    Weights weights = Weights.usual(duration()).varied(random);
    boolean backwards = direction(random::nextBoolean);
    Pins pins = problem.ends().first(backwards);
    int[] start = pins.layout(blocks.qubitCount());
    if (!problem.isFixedBy(pins)
        && (beam == Beam.FRONTIER || random.nextDouble() >= policy.noLayout)) {
      double decay = beam == Beam.FRONTIER ? 1 : random.nextBoolean() ? 0.75 : 0.99;
      Annealer annealer =
          new Annealer(
              problem,
              new Timeline(problem, order, weights.duration()),
              backwards ? Route.reverse(order) : order,
              decay,
              pins);
      // Where nearly all pairs meet, melting gains nothing and leads every trial to one place.
      double heat = dense && random.nextInt(4) > 0 ? 0.18 : 1;
      double share = beam == Beam.FRONTIER ? 0.47 : 0.3;
      long moves =
          (long)
              Math.min(
                  share * work / annealer.workPerMove(), 30_000.0 * blocks.activeQubits().length);
      start = annealer.place(regions.draw(random), heat, moves, random);
      work -= moves * annealer.workPerMove();
    }
    Trial trial =
        new Trial(
            beam,
            order,
            backwards,
            start,
            random.nextBoolean() ? regions.draw(random) : anchor(random),
            weights);
    return run(trial, budget.width(beam, work), work, random);
  }

  private int[] order(int number, SplittableRandom random) {
    if (number % 8 == 1 && !blocks.circuit().layers().isEmpty()) {
      return Orders.callers(blocks);
    }
    int[] source = Orders.source(blocks);
    return switch (number % 7) {
      case 0, 4 -> Orders.layered(blocks, source, false);
      case 1, 5 -> Orders.layered(blocks, source, true);
      case 2 -> source;
      default -> Orders.packed(blocks, number % 7 == 3 || random.nextBoolean(), random);
    };
  }

  /** Whether to go backwards: as chosen, unless the pins suit only one direction. */
  private boolean direction(BooleanSupplier choice) {
    return problem.suitsDirection(true)
        && (!problem.suitsDirection(false) || choice.getAsBoolean());
  }

  /** The pin of an interacting qubit or, without one, any site. */
  private int anchor(SplittableRandom random) {
    int[] active = blocks.activeQubits();
    int[] sites =
        IntStream.of(active).filter(problem.ends()::holds).map(problem.ends()::siteOf).toArray();
    sites =
        sites.length > 0 && !problem.hasFixedEnd() ? sites : problem.parts().sitesFor(active[0]);
    return sites[random.nextInt(sites.length)];
  }

  /** Gives each of the best members a child. */
  private void breed(int children, double work) {
    relocate(children, SHARE_FOR_RELOCATING * work);
    List<Supplier<@Nullable Member>> trials = new ArrayList<>();
    for (int i = 0; i < children && !members.isEmpty(); i++) {
      Member parent = members.get(i % members.size());
      SplittableRandom own = random.split();
      trials.add(() -> problem.stop().outOfTime() ? null : child(parent, 0.9 * work, own));
    }
    admit(trials);
  }

  private void relocate(int count, double work) {
    List<Supplier<Member>> moves = new ArrayList<>();
    for (Member member : members.subList(0, Math.min(count, members.size()))) {
      SplittableRandom own = random.split();
      moves.add(
          () ->
              member.relocated
                  ? member
                  : new Member(
                      polisher.relocate(member.candidate, Embedder.steps(work), own),
                      member.trial,
                      true));
    }
    List<Member> moved = runner.run(moves);
    members.subList(0, moved.size()).clear();
    members.addAll(0, moved);
    members.sort(ranking);
  }

  private @Nullable Member child(Member parent, double work, SplittableRandom random) {
    Trial before = parent.trial;
    Route route = parent.candidate.route();
    int[] order = before.order();
    if (random.nextDouble() < CHANCE_OF_NEW_ORDER) {
      order = Orders.layered(blocks, route.nodeOrder(), random.nextBoolean());
    }
    Weights weights = before.weights().varied(random);
    boolean placesOnFirstUse =
        IntStream.of(blocks.activeQubits()).anyMatch(qubit -> before.start()[qubit] == Layout.NONE);
    Trial trial;
    if (placesOnFirstUse && random.nextDouble() < CHANCE_TO_REPEAT) {
      trial =
          new Trial(
              before.beam(),
              before.order(),
              before.backwards(),
              before.start(),
              before.anchor(),
              weights);
    } else {
      boolean backwards =
          direction(() -> before.backwards() != (random.nextDouble() < CHANCE_TO_TURN));
      int[] start = backwards ? route.end(problem.graph()) : route.start();
      trial = new Trial(before.beam(), order, backwards, start, before.anchor(), weights);
    }
    return run(trial, budget.width(trial.beam(), work), work, random);
  }

  private @Nullable Member run(Trial trial, int width, double work, SplittableRandom random) {
    Route route = trial.run(problem, width);
    if (route == null) {
      return null;
    }
    RouteCandidate found = polisher.reorder(pricer.tidyAndPrice(BeamSearch.NAME, route), 1, random);
    // The beam has not seen the pins at its far end, so the route may lie anywhere.
    boolean astray = !problem.ends().first(!trial.backwards()).isEmpty();
    long steps = Embedder.steps(SHARE_FOR_RELOCATING * work);
    return new Member(astray ? polisher.relocate(found, steps, random) : found, trial, false);
  }

  private void admit(List<Supplier<@Nullable Member>> trials) {
    for (Member member : runner.run(trials)) {
      if (member != null
          && members.stream()
              .noneMatch(other -> other.candidate.estimate().equals(member.candidate.estimate()))) {
        members.add(member);
      }
    }
    members.sort(ranking);
    members.subList(Math.min(KEPT, members.size()), members.size()).clear();
  }
}
