package dev.quell.decoupling;

import dev.quell.cost.Schedule.Slot;
import dev.quell.cost.Wait;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A wait that may get pulses. Its times are ticks from its beginning. */
final class Window {
  /** What an angle gathers in part of the window, before the pulses here and in {@code other}. */
  record Term(int angle, double radiansPerTick, double from, double to, @Nullable Window other) {}

  /** An X on one site. Its price is for all the turns of the loops around the wait. */
  record Pulse(long ticks, double price) {}

  final long length;
  final Pulse pulse;

  /** Whether it lasts longer by an unknown time, so that only equal spacing stays an echo. */
  final boolean stretches;

  /** In the circuit's ticks. */
  final double begin;

  final List<Term> terms = new ArrayList<>();

  /** When each pulse starts. */
  long[] starts = {};

  private final int site;
  private final Wait place;
  private final Timing timing;
  private final long earliest;
  private final long latest;

  Window(Slot slot, Wait place, double begin, Pulse pulse, boolean stretches, Timing timing) {
    this.place = place;
    this.begin = begin;
    this.pulse = pulse;
    this.stretches = stretches;
    this.timing = timing;
    site = slot.site();
    length = timing.ticksWithin(slot.seconds());
    earliest = Math.floorMod(-Math.round(begin), timing.alignment());
    latest =
        length - pulse.ticks - Math.floorMod(length - pulse.ticks - earliest, timing.alignment());
  }

  int step() {
    return timing.alignment();
  }

  /** The nearest tick at which a pulse can start and end within the window, if there is one. */
  long aligned(double time) {
    long nearest =
        step() == 1
            ? Math.round(time)
            : earliest + Math.round((time - (double) earliest) / step()) * step();
    return Math.max(earliest, Math.min(latest, nearest));
  }

  /** Whether the device can run the delays around pulses that start at these aligned ticks. */
  boolean allows(long[] times) {
    for (int i = 0; i <= times.length; i++) {
      if (!timing.allowsDelay(delayBefore(times, i))) {
        return false;
      }
    }
    return true;
  }

  private long delayBefore(long[] times, int i) {
    return (i == times.length ? length : times[i]) - (i == 0 ? 0 : times[i - 1] + pulse.ticks);
  }

  Fill fill() {
    long[] delays = new long[starts.length + 1];
    Arrays.setAll(delays, i -> delayBefore(starts, i));
    int[] shares = new int[stretches ? delays.length : 0];
    if (stretches) {
      // Equal spacing has two shares between pulses, and splits two more between the ends.
      Arrays.fill(shares, 2);
      long ends = delays[0] + delays[starts.length];
      shares[0] = ends == 0 ? 1 : (int) Math.round(2.0 * delays[0] / ends);
      shares[starts.length] = 2 - shares[0];
    }
    return new Fill(site, place.body(), place.position(), place.isDelay(), delays, shares);
  }
}
