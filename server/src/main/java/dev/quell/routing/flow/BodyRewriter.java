package dev.quell.routing.flow;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.cost.LossModel;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import dev.quell.pricing.Pricer;
import dev.quell.routing.request.Part;
import dev.quell.routing.request.Request;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the bodies of a finished plan, each from where it stands.
 *
 * <p>Swaps after a rewriting put every state back. A body takes the result if its price, with those
 * swaps and the margin, is below that of the steps that it has. Only the innermost bodies are
 * rewritten, and none that is self-contained.
 */
public final class BodyRewriter {
  /** Rewriting fewer two-qubit gates gains less than the way back costs. */
  private static final int FEWEST_GATES = 12;

  private final Request request;
  private final BiFunction<Circuit, int[], Part> search;
  private final StopCondition stop;
  private final LossModel model;
  private final SwapTrail trail;
  private @Nullable String lastSearch;

  /** The search routes a body from a layout, and may rewrite it. */
  public BodyRewriter(
      Request request, Plan plan, BiFunction<Circuit, int[], Part> search, StopCondition stop) {
    this.request = request;
    this.search = search;
    this.stop = stop;
    model = new LossModel(request.device());
    trail = new SwapTrail(request.device(), plan.initialLayout());
  }

  /** For the plan's steps, or those of a body where the trail stands. */
  public List<Step> rewrite(Circuit circuit, List<Step> steps) {
    int mark = trail.mark();
    List<Step> rewritten = new ArrayList<>();
    for (Step step : steps) {
      trail.follow(step);
      rewritten.add(step instanceof Plan.Flow routed ? withBodies(circuit, routed) : step);
    }
    trail.rewind(mark);
    return rewritten;
  }

  /** The search of the last body that was rewritten; null if none was. */
  public @Nullable String lastSearch() {
    return lastSearch;
  }

  private Step withBodies(Circuit circuit, Plan.Flow routed) {
    Operation operation = circuit.operation(routed.operation());
    ControlFlow flow = (ControlFlow) operation.action();
    if (flow.selfContained()) {
      return routed;
    }
    List<List<Step>> bodies = new ArrayList<>();
    for (int i = 0; i < flow.bodies().size(); i++) {
      Circuit body = flow.bodies().get(i).circuit();
      List<Step> steps = routed.bodies().get(i);
      bodies.add(body.hasControlFlow() ? rewrite(body, steps) : better(body, steps));
    }
    return Plan.Flow.around(routed.operation(), bodies, trail.sitesOf(operation.qubits()));
  }

  private List<Step> better(Circuit body, List<Step> usual) {
    if (body.operations().stream().filter(Operation::needsCoupler).count() < FEWEST_GATES
        || stop.outOfTime()) {
      return usual;
    }
    int[] entry = trail.sitesOf(IntStream.range(0, body.qubitCount()).toArray());
    Part found = search.apply(body, entry);
    Plan plan = found.result().plan();
    List<Step> back = plan.rewrites() ? trail.undoing(plan.steps()) : null;
    if (back == null) {
      return usual;
    }
    List<Step> steps = new ArrayList<>(plan.steps());
    steps.addAll(back);
    if (found.margin() * price(body, entry, steps) >= price(body, entry, usual)) {
      return usual;
    }
    lastSearch = found.result().search();
    return steps;
  }

  private double price(Circuit body, int[] entry, List<Step> steps) {
    Plan plan = new Plan(entry, entry, steps);
    return request
        .objective()
        .value(Pricer.price(model, body, plan, request.translation(), stop::checkCancelled));
  }
}
