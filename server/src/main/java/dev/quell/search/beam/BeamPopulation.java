package dev.quell.search.beam;

import dev.quell.circuit.BlockGraph;
import dev.quell.cost.Estimate;
import dev.quell.placement.Annealer;
import dev.quell.placement.Embedder;
import dev.quell.placement.Regions;
import dev.quell.plan.Ends;
import dev.quell.plan.Headroom;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Timeline;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.polish.RoutePricer;
import dev.quell.search.Halving;
import dev.quell.search.Halving.Batch;
import dev.quell.search.Population;
import dev.quell.search.Setting;
import dev.quell.search.beam.Trial.Beam;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.math.RoundingMode;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which beams to run, in which direction, from where and how wide.
 *
 * <p>Method: {@link Halving}. The starts vary in order, placement and weights. A child is its
 * parent's trial again, or one in the opposite direction from where the route ended. It stops early
 * once generations no longer gain.
 */
final class BeamPopulation {

  /** A route, and the trial that it came from. */
  private record Member(RouteCandidate candidate, Trial trial, boolean relocated)
      implements Population.Member {
    boolean costsTheSame(Member other) {
      return candidate.estimate().equals(other.candidate.estimate());
    }
  }

  private final Problem problem;
  private final Tuning tuning;
  private final BlockGraph blocks;
  private final RoutePricer pricer;
  private final Polisher polisher;
  private final BeamBudget budget;
  private final Regions regions;
  private final Policy policy;
  private final Population<Member> members;
  private int starts;

  /** Finds a first route at once, unless time is up and there is a plan already. */
  BeamPopulation(Setting setting, SplittableRandom random) {
    problem = setting.problem();
    tuning = problem.tuning();
    blocks = problem.blocks();
    pricer = setting.pricer();
    policy = new Policy(blocks, tuning);
    polisher = new Polisher(pricer);
    members =
        new Population<>(setting, random, tuning.getInt(Knob.BEAM_KEPT), Member::costsTheSame);
    int[] active = blocks.activeQubits();
    Ends ends = problem.ends();
    boolean backwards = ends.exit().countAmong(active) > ends.entry().countAmong(active);
    int[] start = ends.first(backwards).layout(blocks.qubitCount());
    Trial probe =
        new Trial(
            Beam.IN_ORDER,
            Orders.source(blocks),
            backwards,
            start,
            anchor(random),
            policy.weights(Beam.IN_ORDER, 0));
    Member first = run(probe, 2, 0, random);
    budget =
        new BeamBudget(problem, first == null ? 0 : first.candidate.route().swapOrder().length);
    if (first != null) {
      members.add(first);
    }
    regions = new Regions(problem, (float) duration());
  }

  /** How long the best route keeps its sites before they are read out. */
  private double duration() {
    double seconds = members.isEmpty() ? 0 : members.best().candidate.estimate().seconds();
    return Math.max(seconds / 4, seconds - problem.model().device().site(0).readoutSeconds())
        / problem.prices().unitSeconds;
  }

  BeamBudget budget() {
    return budget;
  }

  /** Best first. */
  List<RouteCandidate> best(int count) {
    return members.best(count).stream().map(Member::candidate).toList();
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
              policy.weights(Beam.IN_ORDER, 0));
      members.add(new Member(other, trial, false));
    }
  }

  void evolve(double budgeted) {
    if (problem.stop().outOfTime()) {
      return;
    }
    Halving halving =
        new Halving(
            policy.work(budgeted) * headroom(),
            policy.shareForStarts(),
            policy.startsPerRoot(),
            budget.work(Beam.IN_ORDER, 1));
    Batch batch = halving.starts();
    double before = bestValue();
    startNewMembers(batch);
    int wanted = policy.generations(batch.trials());
    int stale = hasGained(before) ? 0 : 1;
    double startsPerPair = tuning.get(Knob.BEAM_STARTS_PER_PAIR);
    double forChild = tuning.get(Knob.BEAM_SHARE_FOR_CHILD);
    for (Batch generation : halving.generations(wanted, startsPerPair, RoundingMode.HALF_UP)) {
      if (stale >= tuning.getInt(Knob.BEAM_PATIENCE) || members.isEmpty()) {
        return;
      }
      before = bestValue();
      members.improve(
          generation.trials(), (member, own) -> relocated(member, generation.each(), own));
      members.breed(generation, (parent, work, own) -> child(parent, forChild * work, own));
      stale = hasGained(before) ? 0 : stale + 1;
    }
  }

  private double headroom() {
    return members.isEmpty() ? 1 : Headroom.share(problem, members.best().candidate.estimate());
  }

  private boolean hasGained(double before) {
    return bestValue() < (1 - tuning.get(Knob.BEAM_LEAST_GAIN)) * before;
  }

  private double bestValue() {
    return members.isEmpty()
        ? Double.POSITIVE_INFINITY
        : problem.objective().value(members.best().candidate.estimate());
  }

  private void startNewMembers(Batch batch) {
    boolean frontier = policy.commutesWidely() && budget.work(Beam.FRONTIER, 1) <= 3 * batch.each();
    Beam leading = starts == 0 || members.isEmpty() ? Beam.FRONTIER : members.best().trial.beam();
    int otherEvery = tuning.getInt(Knob.COMMUTING_OTHER_BEAM_EVERY);
    int earlier = starts;
    starts += batch.trials();
    members.start(
        batch,
        (index, work, own) -> {
          int number = earlier + index;
          Beam beam = number % otherEvery == 1 ? leading.other() : leading;
          return start(number, frontier ? beam : Beam.IN_ORDER, work, own);
        });
  }

  private @Nullable Member start(int number, Beam beam, double work, SplittableRandom random) {
    int[] order = order(number, random);
    Weights weights = policy.weights(beam, duration()).varied(tuning, random);
    boolean backwards = direction(random::nextBoolean);
    Pins pins = problem.ends().first(backwards);
    int[] start = pins.layout(blocks.qubitCount());
    if (!problem.isFixedBy(pins)
        && (beam == Beam.FRONTIER || random.nextDouble() >= policy.chanceOfNoLayout())) {
      Annealer annealer =
          new Annealer(
              problem,
              new Timeline(problem, order, weights.duration()),
              backwards ? Route.reverse(order) : order,
              policy.layoutDecay(beam, random),
              pins);
      int qubits = blocks.activeQubits().length;
      double paid =
          Math.min(policy.shareForLayout(beam) * work / annealer.workPerMove(), 30_000.0 * qubits);
      long moves = (long) Math.max(paid, policy.fewestMoves());
      start = annealer.place(regions.draw(random), policy.layoutHeat(random), moves, random);
      work -= paid * annealer.workPerMove();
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

  private Member relocated(Member member, double work, SplittableRandom random) {
    long steps = Embedder.steps(tuning.get(Knob.BEAM_SHARE_FOR_RELOCATING) * work);
    return member.relocated
        ? member
        : new Member(polisher.relocate(member.candidate, steps, random), member.trial, true);
  }

  private @Nullable Member child(Member parent, double work, SplittableRandom random) {
    Trial before = parent.trial;
    Route route = parent.candidate.route();
    int[] order = before.order();
    if (random.nextDouble() < tuning.get(Knob.BEAM_CHANCE_OF_NEW_ORDER)) {
      order = Orders.layered(blocks, route.nodeOrder(), random.nextBoolean());
    }
    Weights weights = before.weights().varied(tuning, random);
    boolean placesOnFirstUse =
        IntStream.of(blocks.activeQubits()).anyMatch(qubit -> before.start()[qubit] == Layout.NONE);
    Trial trial;
    if (placesOnFirstUse && random.nextDouble() < tuning.get(Knob.BEAM_CHANCE_TO_REPEAT)) {
      trial =
          new Trial(
              before.beam(),
              before.order(),
              before.backwards(),
              before.start(),
              before.anchor(),
              weights);
    } else {
      double chanceToTurn = tuning.get(Knob.BEAM_CHANCE_TO_TURN);
      boolean backwards =
          direction(() -> before.backwards() != (random.nextDouble() < chanceToTurn));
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
    long steps = Embedder.steps(tuning.get(Knob.BEAM_SHARE_FOR_RELOCATING) * work);
    return new Member(astray ? polisher.relocate(found, steps, random) : found, trial, false);
  }
}
