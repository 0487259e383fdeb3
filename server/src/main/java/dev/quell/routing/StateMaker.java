package dev.quell.routing;

import dev.quell.cost.LossModel;
import dev.quell.plan.Pins;
import dev.quell.routing.request.Request;
import dev.quell.search.Budget;
import dev.quell.simplify.Simplified;
import dev.quell.states.LeadingClifford;
import dev.quell.states.LeadingClifford.Remade;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.SplittableRandom;

/** Decides for which sites a circuit's first state is made anew, and with how much work. */
final class StateMaker {
  /** Of the work for placing, where the circuit as it came will have its own full search too. */
  private static final double SHARE_BESIDE = 0.15;

  private final Request request;
  private final Simplified base;
  private final LeadingClifford leading;
  private final int[] layout;
  private final LossModel model;
  private final SplittableRandom random;

  /** The layout is where a route of the base starts, so partners are near and pins are met. */
  StateMaker(Request request, Simplified base, LeadingClifford leading, int[] layout) {
    this.request = request;
    this.base = base;
    this.leading = leading;
    this.layout = layout;
    model = new LossModel(request.device());
    random = new SplittableRandom(request.seed());
  }

  /** {@code alone} says that it may take the time of the search that it makes needless. */
  Simplified remade(Effort effort, boolean alone, StopCondition stop) {
    double work =
        (alone || effort == Effort.FAST ? 1 : SHARE_BESIDE)
            * Budget.forPlacing(leading.width(), effort);
    boolean decides = leading.decidesLayout();
    Remade tree =
        decides && request.ends().areFree() ? leading.asTree(model, work, random, stop) : null;
    Remade remade = tree != null ? tree : leading.on(layout, model, work, random, stop);
    Simplified result = base.then(LeadingClifford.NAME, remade.stage());
    int[] sites = remade.layout();
    for (int qubit : request.ends().entry().qubits()) {
      sites[qubit] = layout[qubit];
    }
    return decides ? result.on(Pins.of(sites)) : result;
  }
}
