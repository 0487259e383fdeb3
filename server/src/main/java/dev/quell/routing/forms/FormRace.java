package dev.quell.routing.forms;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best plan for any of a circuit's forms, under one time limit.
 *
 * <p>Method: a form whose wide instructions have definitions enters twice, once with those kept
 * that one layout can serve, and once with none. Every entrant is routed at the fast effort. Those
 * that are not far behind then share the time that is left, at the effort that was asked for. So
 * more effort never gives a worse plan. An entrant that does not fit the device drops out.
 */
public final class FormRace {
  /** More effort does not make up for this factor. */
  private static final double TRAILING = 1.3;

  /** Between small counts, one swap would already make that factor. */
  private static final double SLACK_IN_COUNTS = 6;

  /** A tie, which the earlier form wins, may be hidden by rounding. */
  private static final double ROUNDING = 1e-9;

  /** A result for the circuit of the form with this index. */
  public record Winner(int form, Result result) {}

  private static final class Entrant {
    final int form;
    final Request request;
    final @Nullable Selection selection;
    @Nullable Result best;

    Entrant(int form, Request request, @Nullable Selection selection) {
      this.form = form;
      this.request = request;
      this.selection = selection;
    }

    Result best() {
      return Objects.requireNonNull(best);
    }
  }

  private final BiFunction<Request, StopCondition, Result> router;
  private final StopCondition stop;
  private final Request first;
  private final List<Entrant> entrants = new ArrayList<>();
  private @Nullable InvalidInputException refusal;
  private boolean timedOut;

  /** The forms differ only in their circuits. */
  public FormRace(
      List<Request> forms, BiFunction<Request, StopCondition, Result> router, StopCondition stop) {
    this.router = router;
    this.stop = stop;
    first = forms.get(0);
    for (int form = 0; form < forms.size(); form++) {
      enter(form, forms.get(form));
    }
  }

  private void enter(int form, Request request) {
    Circuit circuit = request.circuit();
    if (!circuit.anywhere(Operation::hasDefinition)) {
      entrants.add(new Entrant(form, request, null));
      return;
    }
    WideGates wide = new WideGates(request.device(), circuit, request.initialLayout());
    Device device =
        new NarrowGates(request.device(), circuit, request.translation()).withStandIns();
    Request served = request.on(device, request.translation());
    if (circuit.anywhere(operation -> operation.hasDefinition() && wide.fits(operation))) {
      Selection kept = new Selection(circuit, wide::fits);
      entrants.add(new Entrant(form, served.with(kept.circuit(), wide.start()), kept));
    }
    Selection plain = new Selection(circuit, operation -> false);
    entrants.add(new Entrant(form, served.with(plain.circuit(), request.initialLayout()), plain));
  }

  /** Throws the first refusal if no form fits the device. */
  public Winner run() {
    // The paper's method does not repeat a lower effort's work, so a heat would tell little.
    boolean hasHeat = entrants.size() > 1 && first.effort() != Effort.FAST && first.tap() == null;
    race(entrants, hasHeat ? Effort.FAST : first.effort());
    List<Entrant> placed = entrants.stream().filter(entrant -> entrant.best != null).toList();
    if (placed.isEmpty()) {
      throw Objects.requireNonNull(refusal);
    }
    if (hasHeat) {
      double slack = first.objective() == Objective.LOSS ? 0 : SLACK_IN_COUNTS;
      double bar = slack + TRAILING * value(leader(placed));
      race(
          placed.stream()
              .filter(entrant -> value(entrant) <= bar)
              .sorted(Comparator.comparingDouble(this::value))
              .toList(),
          first.effort());
    }
    Entrant leader = leader(placed);
    Result result = timedOut ? leader.best().cutShort() : leader.best();
    return new Winner(
        leader.form,
        leader.selection == null
            ? result
            : result.with(leader.selection.forSource(result.plan(), first.device())));
  }

  private void race(List<Entrant> field, Effort effort) {
    for (int i = 0; i < field.size(); i++) {
      if (stop.outOfTime() && entrants.stream().anyMatch(entrant -> entrant.best != null)) {
        timedOut = true;
        return;
      }
      Entrant entrant = field.get(i);
      try {
        Result result = router.apply(entrant.request.at(effort), stop.share(field.size() - i));
        timedOut |= result.stopReason() == Result.StopReason.TIME_LIMIT;
        if (entrant.best == null || !isBetter(entrant.best, result)) {
          entrant.best = result;
        }
      } catch (InvalidInputException misfit) {
        refusal = refusal == null ? misfit : refusal;
      }
    }
  }

  private Entrant leader(List<Entrant> placed) {
    Entrant leader = placed.get(0);
    for (Entrant other : placed) {
      leader = isBetter(other.best(), leader.best()) ? other : leader;
    }
    return leader;
  }

  private boolean isBetter(Result one, Result other) {
    Objective objective = first.objective();
    double ahead = objective.value(other.estimate()) - objective.value(one.estimate());
    return (objective != Objective.LOSS && ahead != 0)
        ? ahead > 0
        : one.estimate().noise() < (1 - ROUNDING) * other.estimate().noise();
  }

  private double value(Entrant entrant) {
    return first.objective().value(entrant.best().estimate());
  }
}
