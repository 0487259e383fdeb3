package dev.quell.decoupling;

import dev.quell.decoupling.Window.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How one angle grows over a window without pulses of its own, given those of the neighbours. It is
 * piecewise linear.
 */
final class Ramp {
  private record Bend(double time, double change) {}

  final int angle;

  private final double[] times;
  private final double[] heights;
  private final double[] slopes;
  private double travel;
  private double steepest;

  /** The terms are all of one angle. */
  Ramp(Window window, List<Term> terms) {
    angle = terms.get(0).angle();
    List<Bend> bends = new ArrayList<>();
    terms.forEach(term -> addBends(window, term, bends));
    bends.sort(Comparator.comparingDouble(Bend::time));
    times = new double[bends.size()];
    heights = new double[bends.size()];
    slopes = new double[bends.size()];
    for (int i = 0; i < times.length; i++) {
      times[i] = bends.get(i).time;
      double rise = i == 0 ? 0 : slopes[i - 1] * (times[i] - times[i - 1]);
      heights[i] = i == 0 ? 0 : heights[i - 1] + rise;
      slopes[i] = (i == 0 ? 0 : slopes[i - 1]) + bends.get(i).change;
      travel += Math.abs(rise);
      steepest = Math.max(steepest, Math.abs(slopes[i]));
    }
  }

  private static void addBends(Window window, Term term, List<Bend> bends) {
    double rate = term.radiansPerTick();
    bends.add(new Bend(term.from(), rate));
    Window other = term.other();
    for (int i = 0; other != null && i < other.starts.length; i++) {
      double flip = other.begin - window.begin + (double) other.starts[i];
      if (flip < term.to()) {
        bends.add(new Bend(Math.max(flip, term.from()), -2 * rate));
        rate = -rate;
      }
    }
    bends.add(new Bend(term.to(), -rate));
  }

  double at(double time) {
    int last = times.length - 1;
    if (time <= times[0] || time >= times[last]) {
      return time <= times[0] ? 0 : heights[last];
    }
    int i = 0;
    for (int span = last; span > 1; span -= span / 2) {
      i += times[i + span / 2] <= time ? span / 2 : 0;
    }
    return heights[i] + slopes[i] * (time - times[i]);
  }

  /** What the window adds to the angle, with an even number of pulses at these times. */
  double with(long[] starts) {
    double sum = heights[times.length - 1];
    for (int i = 0; i < starts.length; i += 2) {
      sum -= 2 * (at((double) starts[i + 1]) - at((double) starts[i]));
    }
    return sum;
  }

  /** No pulses make the window add more than this. */
  double travel() {
    return travel;
  }

  /** In radians per tick. */
  double steepest() {
    return steepest;
  }
}
