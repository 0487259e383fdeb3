package dev.quell.decoupling;

import dev.quell.cost.Angles;
import dev.quell.decoupling.Window.Term;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The best pulses for one window, while all others keep theirs.
 *
 * <p>Method: for 2, 4 and more pulses, as long as more still gain, try equal spacing at a few
 * offsets. The best then moves its pulses, singly and in pairs, by ever smaller steps. The result
 * never costs more than what the window had, or than no pulses, but for angles too small to count.
 */
final class PulseSearch {
  private static final int[] COUNTS = {2, 4, 6, 8, 12, 16, 24, 32};

  /** As shares of the spacing. */
  private static final double[] OFFSETS = {0.5, 1, 0};

  /** Of a pulse's price. */
  private static final double NEGLIGIBLE = 0.3;

  private final Window window;
  private final Angles angles;
  private final List<Ramp> all = new ArrayList<>();

  /** Those that can matter, each with its weight and with what its angle gathers elsewhere. */
  private final Ramp[] ramps;

  private final double[] runs;
  private final double[] elsewhere;

  /** The angles after the move at hand. */
  private final double[] moved;

  PulseSearch(Window window, Angles angles) {
    this.window = window;
    this.angles = angles;
    Map<Integer, List<Term>> byAngle = new LinkedHashMap<>();
    for (Term term : window.terms) {
      byAngle.computeIfAbsent(term.angle(), unused -> new ArrayList<>()).add(term);
    }
    byAngle.values().forEach(terms -> all.add(new Ramp(window, terms)));
    ramps = all.stream().filter(this::canMatter).toArray(Ramp[]::new);
    moved = new double[ramps.length];
    runs = new double[ramps.length];
    elsewhere = new double[ramps.length];
    for (int k = 0; k < ramps.length; k++) {
      runs[k] = angles.runs(ramps[k].angle);
      elsewhere[k] = elsewhere(ramps[k]);
    }
  }

  private double elsewhere(Ramp ramp) {
    return angles.radians(ramp.angle) - ramp.with(window.starts);
  }

  private boolean canMatter(Ramp ramp) {
    double most = Angles.loss(Math.abs(elsewhere(ramp)) + ramp.travel());
    return angles.runs(ramp.angle) * most > NEGLIGIBLE * window.pulse.price();
  }

  /** Gives the window its best pulses, and updates the angles. Returns whether they changed. */
  boolean improve() {
    long[] best = window.starts;
    double least = cost(best) - NEGLIGIBLE * window.pulse.price();
    if (cost(new long[0]) < least) {
      best = new long[0];
      least = cost(best);
    }
    for (int count : COUNTS) {
      if (count * window.pulse.price() >= least) {
        break;
      }
      long[] found = bestWith(count);
      double cost = found.length > 0 ? cost(found) : least;
      if (cost < least) {
        best = found;
        least = cost;
      } else if (count > Math.max(2, window.starts.length)) {
        break;
      }
    }
    boolean changes = best != window.starts;
    for (int k = 0; changes && k < all.size(); k++) {
      Ramp ramp = all.get(k);
      angles.add(ramp.angle, ramp.with(best) - ramp.with(window.starts));
    }
    window.starts = best;
    return changes;
  }

  private double cost(long[] starts) {
    double cost = starts.length * window.pulse.price();
    for (int k = 0; k < ramps.length; k++) {
      cost += runs[k] * Angles.loss(elsewhere[k] + ramps[k].with(starts));
    }
    return cost;
  }

  /** Empty if so many do not fit. */
  private long[] bestWith(int count) {
    long[] best = window.starts.length == count ? window.starts.clone() : new long[0];
    double least = best.length > 0 ? cost(best) : Double.POSITIVE_INFINITY;
    double spacing = (double) window.length / count;
    for (double offset : OFFSETS) {
      long[] starts = new long[count];
      for (int i = 0; i < count; i++) {
        starts[i] =
            window.aligned(i * spacing + offset * (spacing - (double) window.pulse.ticks()));
      }
      double cost = window.allows(starts) ? cost(starts) : least;
      if (cost < least) {
        least = cost;
        best = starts;
      }
    }
    if (best.length > 0 && !window.stretches) {
      refine(best, spacing / 4);
    }
    return best;
  }

  private void refine(long[] starts, double firstStep) {
    double[] values = new double[ramps.length];
    double steepest = 0;
    for (int k = 0; k < ramps.length; k++) {
      values[k] = elsewhere[k] + ramps[k].with(starts);
      steepest = Math.max(steepest, Math.sqrt(runs[k]) * ramps[k].steepest());
    }
    double finest = Math.sqrt(NEGLIGIBLE * window.pulse.price()) / steepest;
    for (double step = firstStep; step >= Math.max(window.step(), finest); step /= 2) {
      for (int first = 0; first < starts.length; first++) {
        for (int last = first; last <= first + 1 && last < starts.length; last++) {
          if (!move(starts, first, last, step, values)) {
            move(starts, first, last, -step, values);
          }
        }
      }
    }
  }

  /** Shifts one pulse or two neighbouring ones, if that gains. */
  private boolean move(long[] starts, int first, int last, double step, double[] values) {
    long firstWas = starts[first];
    long lastWas = starts[last];
    starts[first] = window.aligned((double) firstWas + step);
    starts[last] = window.aligned((double) lastWas + step);
    if (window.allows(starts)) {
      double gain = 0;
      for (int k = 0; k < ramps.length; k++) {
        double change = rise(ramps[k], firstWas, starts[first]);
        change -= last == first ? 0 : rise(ramps[k], lastWas, starts[last]);
        moved[k] = values[k] + (first % 2 == 0 ? 2 : -2) * change;
        gain += change == 0 ? 0 : runs[k] * (Angles.loss(values[k]) - Angles.loss(moved[k]));
      }
      if (gain > 0.1 * NEGLIGIBLE * window.pulse.price()) {
        System.arraycopy(moved, 0, values, 0, values.length);
        return true;
      }
    }
    starts[last] = lastWas;
    starts[first] = firstWas;
    return false;
  }

  private static double rise(Ramp ramp, long from, long to) {
    return ramp.at((double) to) - ramp.at((double) from);
  }
}
