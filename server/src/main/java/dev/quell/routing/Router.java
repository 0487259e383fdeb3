package dev.quell.routing;

import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.forms.FormRace;
import dev.quell.routing.place.ConeFirst;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.StopCondition;
import dev.quell.work.TrialRunner;
import java.util.List;
import java.util.function.BiFunction;

/** Finds verified plans. Safe to share between threads. */
public final class Router implements AutoCloseable {
  private final TrialRunner runner;
  private final SearchCache cache;

  /** One request uses up to {@code threads} threads, its caller's included. */
  public Router(int threads, SearchCache cache) {
    runner = new TrialRunner(threads);
    this.cache = cache;
  }

  /**
   * Finds and verifies a plan.
   *
   * @throws dev.quell.InvalidInputException if the circuit does not fit the device
   * @throws java.util.concurrent.CancellationException if {@code stop} is cancelled
   */
  public Result route(Request request, StopCondition stop) {
    return route(request, cache, stop);
  }

  private Result route(Request request, SearchCache known, StopCondition stop) {
    FlatRouter flat = new FlatRouter(runner, known);
    BiFunction<Request, StopCondition, Result> race =
        (each, own) -> new WindowRace(flat, each, own).run();
    return request.circuit().observables().isEmpty() || request.circuit().hasControlFlow()
        ? race.apply(request, stop)
        : ConeFirst.route(request, race, stop);
  }

  /** The same for whichever form of a circuit is best. The forms differ only in their circuits. */
  public FormRace.Winner routeBest(List<Request> forms, StopCondition stop) {
    // A form's final repeats the searches of its heat.
    SearchCache known = forms.size() > 1 ? cache.forOneRequest() : cache;
    return new FormRace(forms, (form, own) -> route(form, known, own), stop).run();
  }

  @Override
  public void close() {
    runner.close();
  }
}
