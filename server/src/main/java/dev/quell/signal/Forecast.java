package dev.quell.signal;

import dev.quell.circuit.Observable;
import dev.quell.circuit.Observable.Term;
import dev.quell.cost.Exposure;
import dev.quell.cost.Schedule;
import dev.quell.cost.Signal;
import dev.quell.cost.Signal.Share;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Forecasts the share of an observable's signal that a noisy run keeps. The signal is the vector of
 * its terms' expectation values, each times its coefficient.
 *
 * <p>Method: draw a term by its squared coefficient, and walk it back along the {@link Course}. At
 * each gate the path draws its next Pauli by the squared amplitudes, and wherever it is not the
 * identity it decays. The forecast is the mean of what is left of the paths that arrive as only I
 * and Z, or of all paths if too few do. It is exact for a Clifford circuit and one term. Otherwise
 * it ignores interference between paths. Time is linear in the circuit, at any width. The seed is
 * fixed, and work is counted and not timed, so one circuit has one forecast.
 *
 * <p>Source: Angrisani et al., "Classically estimating observables of noiseless quantum circuits",
 * arXiv:2409.01706, for sampling paths by their squared amplitudes.
 */
public final class Forecast {
  /** Walks of 64 paths. Few observables get more than the least, however long the circuit is. */
  private static final int LEAST_WALKS = 4;

  private static final int MOST_WALKS = 256;

  /** In the units of {@link Paths#work}: about 10 ms. */
  private static final long WORK = 1_000_000;

  /** A compilation forecasts several plans, and heeds only clear differences. */
  private static final long WORK_FOR_PLAN = 300_000;

  private static final int WORK_PER_WALK = 1_000;

  /** Sampling ends early with so many paths, and such a standard error of the fade. */
  private static final double ENOUGH_PATHS = 1000;

  private static final double ENOUGH_PRECISION = 0.005;
  private static final double FEWEST_ARRIVALS = 20;

  /** Keeps the square of what a path keeps within a double's range. */
  private static final double MOST_DECAY = 200;

  private static final double GOLDEN = 0.6180339887498949;

  /**
   * The result for one observable.
   *
   * @param size the square of its signal without noise, in units of the largest coefficient
   */
  private record Reading(Tally tally, boolean arrived, double size) {}

  private final Schedule schedule;
  private final Course course;
  private final Step[] steps;
  private final int[] siteOf;
  private final Runnable checkCancelled;

  /**
   * @param schedule one that keeps its events
   * @param siteOf where each qubit ends
   */
  public Forecast(Schedule schedule, int[] siteOf, Runnable checkCancelled) {
    this.schedule = schedule;
    this.siteOf = siteOf;
    this.checkCancelled = checkCancelled;
    course = new Course(schedule, checkCancelled);
    steps = course.steps().toArray(new Step[0]);
  }

  /** More roughly, and for all the observables as one, so that their number costs no time. */
  public Signal ofWhole(List<Observable> observables) {
    List<Term> terms = observables.stream().flatMap(each -> each.terms().stream()).toList();
    Signal signal = forecast(List.of(new Observable(terms)), WORK_FOR_PLAN);
    return new Signal(signal.whole(), List.of(), signal.exposure(), signal.unknownGates());
  }

  /** In the whole, each counts by the square of its signal without noise. */
  public Signal ofEach(List<Observable> observables) {
    return forecast(observables, WORK / Math.min(observables.size(), 8));
  }

  private Signal forecast(List<Observable> observables, long workForEach) {
    int leastWalks = Math.max(1, LEAST_WALKS / observables.size());
    double unit =
        observables.stream().mapToDouble(each -> largest(each.terms())).max().orElseThrow();
    List<Share> each = new ArrayList<>();
    Exposure pooled = new Exposure(schedule.model());
    double size = 0;
    double kept = 0;
    double variance = 0;
    double sizeArrived = 0;
    for (Observable observable : observables) {
      Reading reading = read(observable.terms(), unit, workForEach, leastWalks);
      Share share = new Share(reading.tally.mean(), reading.tally.standardError(), reading.arrived);
      each.add(share);
      size += reading.size;
      sizeArrived += reading.arrived ? reading.size : 0;
      kept += reading.size * share.kept();
      variance += reading.size * share.error() * reading.size * share.error();
      reading.tally.expose(pooled, reading.size * share.kept());
    }
    Exposure exposure = new Exposure(schedule.model());
    exposure.add(pooled, 1 / kept);
    Share whole =
        each.size() == 1
            ? each.get(0)
            : new Share(kept / size, Math.sqrt(variance) / size, 2 * sizeArrived > size);
    return new Signal(whole, each, exposure, course.unknownGates());
  }

  private static double largest(List<Term> terms) {
    return terms.stream().mapToDouble(term -> Math.abs(term.coefficient())).max().orElseThrow();
  }

  private Reading read(List<Term> terms, double unit, long work, int leastWalks) {
    double largest = largest(terms);
    double[] upTo = new double[terms.size()];
    double squares = 0;
    for (int i = 0; i < upTo.length; i++) {
      double coefficient = terms.get(i).coefficient() / largest;
      squares += coefficient * coefficient;
      upTo[i] = squares;
    }
    Tally all = new Tally(schedule.model());
    Tally arriving = new Tally(schedule.model());
    Paths paths = new Paths(schedule.model().device().size(), new SplittableRandom(0));
    double[] ones = new double[Paths.COUNT];
    Arrays.fill(ones, 1);
    int walks = 0;
    while (walks < MOST_WALKS
        && !isPrecise(arriving)
        && (paths.work <= work || walks < leastWalks)) {
      checkCancelled.run();
      double[] keeps = walk(paths, terms, upTo, walks++);
      if (arriving.effectivePaths() < 2 * FEWEST_ARRIVALS) {
        all.add(paths, ones, keeps);
      }
      arriving.add(paths, paths.arrival, keeps);
    }
    boolean arrived = arriving.effectivePaths() >= FEWEST_ARRIVALS && arriving.mean() > 0;
    double scale = Math.max(1e-30, largest / unit);
    double size =
        squares * scale * scale * Math.max(1e-30, arriving.weight() / (walks * Paths.COUNT));
    return new Reading(arrived ? arriving : all, arrived, size);
  }

  private static boolean isPrecise(Tally tally) {
    return tally.effectivePaths() >= ENOUGH_PATHS
        && tally.standardError() <= -ENOUGH_PRECISION * tally.mean() * StrictMath.log(tally.mean());
  }

  /** What each path keeps. The terms take their turns evenly, and not by chance. */
  private double[] walk(Paths paths, List<Term> terms, double[] upTo, int number) {
    paths.clear();
    for (int path = 0; path < Paths.COUNT; path++) {
      double point = ((Paths.COUNT * number + path + 0.5) * GOLDEN % 1) * upTo[upTo.length - 1];
      int found = Arrays.binarySearch(upTo, point);
      paths.start(path, terms.get(found < 0 ? -found - 1 : found), siteOf);
    }
    for (Step step : steps) {
      step.walk(paths);
    }
    paths.work += WORK_PER_WALK + steps.length / 2;
    double[] keeps = paths.decays();
    Arrays.setAll(keeps, path -> StrictMath.exp(-Math.min(MOST_DECAY, keeps[path])));
    return keeps;
  }
}
