package dev.quell.decoupling;

import dev.quell.cost.Angles;
import dev.quell.cost.DriftForecast;
import dev.quell.cost.DriftLoss;
import dev.quell.cost.Schedule;
import dev.quell.cost.Schedule.Slot;
import dev.quell.cost.Wait;
import dev.quell.decoupling.Window.Pulse;
import dev.quell.decoupling.Window.Term;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses for each wait of a schedule whether to pulse, how often and when.
 *
 * <p>Method: coordinate descent on the loss. Each wait in turn, the longest first, takes the pulses
 * that are best given all the others' ({@link PulseSearch}). Neighbours thus stagger by themselves.
 * A third sweep gains under 0.1% of the loss, so it makes two, and the time is linear in the
 * schedule apart from sorting.
 */
public final class Decoupler {
  private static final int MOST_SWEEPS = 2;

  /** Keeps a pulse whose error is given as 0 from being used for nothing. */
  private static final double LEAST_PRICE = 1e-6;

  private final Schedule schedule;
  private final Device device;
  private final Timing timing;
  private final double duration;
  private final @Nullable Window[] bySlot;

  /** The schedule is a compiled circuit's. */
  public Decoupler(Schedule schedule, Timing timing) {
    this.schedule = schedule;
    this.timing = timing;
    device = schedule.model().device();
    duration = schedule.seconds();
    bySlot = new Window[schedule.slots().size()];
    for (int index = 0; index < bySlot.length; index++) {
      bySlot[index] = window(schedule.slots().get(index));
    }
  }

  /** Null unless two pulses can run in the slot. */
  private @Nullable Window window(Slot slot) {
    Wait place = slot.place();
    if (place == null || !place.isOpen() || !device.offers(Instruction.DELAY, slot.site())) {
      return null;
    }
    Place x = device.pulse(slot.site());
    long width = x == null ? 0 : timing.ticks(x.seconds());
    if (x == null
        || x.error() >= 1
        || width == 0
        || timing.ticksWithin(slot.seconds()) < 2 * width) {
      return null;
    }
    double waitingRate = schedule.model().waitingRate(slot.site());
    double price =
        Math.max(LEAST_PRICE, DriftForecast.pulsePrice(x.error(), x.seconds(), waitingRate));
    double until = slot.from() + slot.seconds();
    boolean stretches =
        !place.isDelay()
            && place.body() == Fill.NO_BODY
            && schedule.waits().hasUnknownTime(place.syncedAt(), until);
    Pulse pulse = new Pulse(width, price * slot.turns().runs());
    return new Window(slot, place, ticksAt(-until), pulse, stretches, timing);
  }

  private double ticksAt(double forwardTime) {
    return (duration + forwardTime) / timing.tickSeconds();
  }

  public List<Fill> fills(Runnable checkCancelled) {
    Angles angles = DriftLoss.angles(schedule, this::addTerms);
    List<Window> windows = new ArrayList<>();
    for (Window window : bySlot) {
      if (window != null && !window.terms.isEmpty()) {
        windows.add(window);
      }
    }
    windows.sort(Comparator.comparingLong((Window window) -> -window.length));
    // A window needs another look only if one of its angles has changed since its last.
    long[] changedAt = new long[angles.count()];
    long[] seenAt = new long[windows.size()];
    for (long turn = 1; turn <= (long) MOST_SWEEPS * windows.size(); turn++) {
      checkCancelled.run();
      int index = (int) ((turn - 1) % windows.size());
      Window window = windows.get(index);
      if (isWorthALook(window, angles, changedAt, seenAt[index])
          && new PulseSearch(window, angles).improve()) {
        for (Term term : window.terms) {
          changedAt[term.angle()] = turn;
        }
      }
      seenAt[index] = turn;
    }
    return windows.stream().filter(window -> window.starts.length > 0).map(Window::fill).toList();
  }

  private static boolean isWorthALook(Window window, Angles angles, long[] changedAt, long seenAt) {
    boolean isStale = seenAt == 0;
    double atStake = 0;
    for (Term term : window.terms) {
      isStale |= changedAt[term.angle()] > seenAt;
      atStake += angles.runs(term.angle()) * Angles.loss(angles.radians(term.angle()));
    }
    return isStale && (window.starts.length > 0 || atStake > 2 * window.pulse.price());
  }

  private void addTerms(int angle, double rate, double from, double to, int slot, int otherSlot) {
    Window one = slot < 0 ? null : bySlot[slot];
    Window other = otherSlot < 0 ? null : bySlot[otherSlot];
    addTerm(one, angle, rate, from, to, other);
    addTerm(other, angle, rate, from, to, one);
  }

  private void addTerm(
      @Nullable Window window,
      int angle,
      double rate,
      double from,
      double to,
      @Nullable Window other) {
    if (window == null) {
      return;
    }
    double begin = ticksAt(from) - window.begin;
    double end = ticksAt(to) - window.begin;
    Term term = new Term(angle, rate * timing.tickSeconds(), begin, end, other);
    // A neighbour's gates cut time into many spans, across which most rates stay the same.
    List<Term> terms = window.terms;
    for (int i = terms.size() - 1; i >= Math.max(0, terms.size() - 3); i--) {
      Term earlier = terms.get(i);
      if (earlier.angle() == angle
          && earlier.to() == begin
          && earlier.radiansPerTick() == term.radiansPerTick()
          && earlier.other() == other) {
        terms.remove(i);
        term = new Term(angle, term.radiansPerTick(), earlier.from(), end, other);
        break;
      }
    }
    terms.add(term);
  }
}
