package dev.quell.routing;

import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.placement.Embedder;
import dev.quell.placement.HomeLayouts;
import dev.quell.plan.Derivation;
import dev.quell.plan.Ends;
import dev.quell.plan.Pins;
import dev.quell.plan.Plan;
import dev.quell.plan.Problem;
import dev.quell.plan.Promise;
import dev.quell.plan.Route;
import dev.quell.polish.IdlePlacer;
import dev.quell.pricing.Pricer;
import dev.quell.routing.flow.BodyRewriter;
import dev.quell.routing.flow.Expander;
import dev.quell.routing.flow.Outline;
import dev.quell.routing.place.PlanRelocator;
import dev.quell.routing.request.Part;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.routing.request.Result.StopReason;
import dev.quell.search.Budget;
import dev.quell.verify.Verifier;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes a circuit with control flow. Every body ends in the layout that it began with.
 *
 * <p>Method: route an {@link Outline} in which each body's pairs must meet, so that the layout
 * suits the bodies and their swaps run outside them, where they need no undoing. If that takes
 * swaps, also route, from the same start, an outline that asks only for each body's first pair.
 * Each body is then routed from where it stands. The better plan wins, with a loop counted for
 * every turn. Self-contained bodies allow no swap outside them, so with those it tries a few
 * layouts that suit the whole circuit. After each effort, the best plan moves whole to wherever it
 * is quietest, and its bodies are rewritten where that is allowed and pays.
 */
final class FlowRouter {
  /** A body with fewer operations gets the least effort: a circuit may have thousands of them. */
  private static final int SMALL_BODY = 30;

  private static final double SHARE_FOR_RELOCATING = 0.25;
  private static final int HOMES_PER_EFFORT = 4;
  private static final int MOVES_PER_QUBIT = 3000;

  private record Attempt(Plan plan, Estimate estimate, Result outline) {}

  private final FlatRouter flat;
  private final Request request;
  private final StopCondition stop;
  private final LossModel model;
  private final List<Attempt> attempts = new ArrayList<>();
  private final List<Attempt> rewritten = new ArrayList<>();

  FlowRouter(FlatRouter flat, Request request, StopCondition stop) {
    this.flat = flat;
    this.request = request;
    this.stop = stop;
    model = new LossModel(request.device());
  }

  Result route() {
    Outline full = Outline.withEveryPair(request.circuit());
    Outline brief = Outline.withFirstPair(request.circuit());
    boolean differ = brief.circuit().operations().size() < full.circuit().operations().size();
    for (Effort effort : EnumSet.range(Effort.FAST, request.effort())) {
      if (attempts.isEmpty() || !stop.outOfTime()) {
        for (int[] start : starts(effort)) {
          if (attempts.isEmpty() || !stop.outOfTime()) {
            Attempt first = attempt(full, start, effort);
            if (differ && first.outline.estimate().swaps() > 0 && !stop.outOfTime()) {
              attempt(brief, first.plan.initialLayout(), effort);
            }
          }
        }
        relocate(best(), effort);
        rewriteBodies(best(), effort);
      }
    }
    Attempt best = bestOf(Stream.concat(attempts.stream(), rewritten.stream()).toList());
    Verifier.verify(request.requirements(), new Derivation(best.plan), stop::checkCancelled);
    return new Result(
        best.plan,
        best.outline.search(),
        best.estimate,
        stop.timedOut() ? StopReason.TIME_LIMIT : best.outline.stopReason(),
        request.objective() == Objective.SWAPS && best.estimate.swaps() == 0,
        best.outline.allocation());
  }

  private void rewriteBodies(Attempt attempt, Effort effort) {
    if (request.mayRewrite() && request.translation().rewritesBodies() && !stop.outOfTime()) {
      Plan plan = attempt.plan;
      Request whole = request.promising(Promise.OPERATOR).at(effort);
      BiFunction<Circuit, int[], Part> search =
          (body, entry) ->
              flat.routePart(whole.with(body, null).withEnds(Ends.of(entry, null)), stop);
      BodyRewriter rewriter = new BodyRewriter(request, plan, search, stop);
      List<Plan.Step> steps = rewriter.rewrite(request.circuit(), plan.steps());
      String name = rewriter.lastSearch();
      if (name != null) {
        Plan other = new Plan(plan.initialLayout(), plan.finalLayout(), steps);
        rewritten.add(new Attempt(other, price(other), attempt.outline.by(name)));
      }
    }
  }

  private Attempt best() {
    return bestOf(attempts);
  }

  private Attempt bestOf(List<Attempt> some) {
    return Collections.min(
        some, Comparator.comparing(Attempt::estimate, request.objective().ranking()));
  }

  private void relocate(Attempt attempt, Effort effort) {
    if (!hasFreeQubits() || request.tap() != null || stop.outOfTime()) {
      return;
    }
    Problem problem = problemOf(Outline.forLayout(request.circuit()).circuit());
    long steps = Embedder.steps(SHARE_FOR_RELOCATING * Budget.forPlacing(problem.blocks(), effort));
    new PlanRelocator(problem, request.circuit())
        .images(attempt.plan, attempt.estimate, request.device(), steps, random(effort))
        .forEach(image -> add(PlanRelocator.moved(attempt.plan, image.sites()), attempt.outline));
  }

  private boolean hasFreeQubits() {
    return request.circuit().usedQubits().stream().anyMatch(qubit -> !request.ends().holds(qubit));
  }

  private Problem problemOf(Circuit outline) {
    BlockGraph blocks = new BlockGraph(outline, request.translation(), stop::checkCancelled);
    return Problem.of(
        request.device(), blocks, request.objective(), request.ends(), request.tuning(), stop);
  }

  private SplittableRandom random(Effort effort) {
    return new SplittableRandom(request.seed() + effort.name().hashCode());
  }

  private List<int @Nullable []> starts(Effort effort) {
    if (!hasFreeQubits() || !request.circuit().anywhere(FlowRouter::keepsSwapsInside)) {
      return Collections.singletonList(request.initialLayout());
    }
    Circuit outline = Outline.forLayout(request.circuit()).circuit();
    Result routed = routeFlat(request.forPart(outline, request.initialLayout(), effort, null));
    if (routed.estimate().swaps() == 0) {
      return List.of(routed.plan().initialLayout());
    }
    Problem problem = problemOf(outline);
    IdlePlacer idlePlacer = new IdlePlacer(problem);
    SplittableRandom random = random(effort);
    HomeLayouts homes = new HomeLayouts(problem);
    return Stream.generate(() -> homes.draw(MOVES_PER_QUBIT, random))
        .limit(HOMES_PER_EFFORT)
        .map(home -> idlePlacer.complete(new Route.Builder().from(home)).start())
        .toList();
  }

  private static boolean keepsSwapsInside(Operation operation) {
    return operation.action() instanceof ControlFlow flow
        && flow.selfContained()
        && flow.bodies().stream()
            .anyMatch(body -> body.circuit().anywhere(Operation::needsCoupler));
  }

  private Attempt attempt(Outline outline, int @Nullable [] start, Effort effort) {
    Request part = request.forPart(outline.circuit(), start, effort, request.tap());
    Result routed = routeFlat(part.withEnds(new Ends(Pins.of(start), request.ends().exit())));
    Plan plan =
        new Expander(
                request.device(),
                request.circuit(),
                (body, entry, room) -> routeBody(body, entry, room, effort),
                stop)
            .expand(outline, routed.plan());
    return add(plan, routed);
  }

  private Attempt add(Plan plan, Result outline) {
    attempts.add(new Attempt(plan, price(plan), outline));
    return attempts.get(attempts.size() - 1);
  }

  private Estimate price(Plan plan) {
    return Pricer.price(
        model, request.circuit(), plan, request.translation(), stop::checkCancelled);
  }

  private Plan routeBody(Circuit body, int[] entry, @Nullable BitSet room, Effort effort) {
    Effort own = body.operations().size() < SMALL_BODY ? Effort.FAST : effort;
    Request part = request.forPart(body, entry, own, null);
    if (room != null) {
      Device confined = request.device().keeping(c -> room.get(c.low()) && room.get(c.high()));
      part = part.on(confined, request.translation().literal());
    }
    return routeFlat(part).plan();
  }

  private Result routeFlat(Request part) {
    return flat.routePart(part, stop).result();
  }
}
