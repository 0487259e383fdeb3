package dev.quell.cost;

import dev.quell.circuit.IntList;
import dev.quell.cost.Schedule.Slot;
import java.util.List;

/**
 * One site's history in forward time, as spans in which nothing changes. An <i>epoch</i> is the
 * spans between two gates that end the site's angles.
 */
final class Track {
  /** What is known of the site's state. */
  enum State {
    /** It neither drifts nor turns its neighbours. */
    ZERO,
    /** It has no phase to lose, but turns its neighbours. */
    CLASSICAL,
    LIVE
  }

  /**
   * From {@code begin} to the next span's.
   *
   * @param slot its index in the schedule, or -1 after the site's last
   * @param epoch the number of its angle from ZZ; the next is that from detuning
   * @param sign flipped by each X of the epoch
   * @param edge whose gate runs
   * @param pulses how many a wait is expected to get
   */
  record Span(
      int site,
      double begin,
      int slot,
      State state,
      int epoch,
      int sign,
      Effect effect,
      int edge,
      int pulses) {
    boolean isMuted() {
      return state == State.ZERO || effect == Effect.ECHOES || effect == Effect.REPEATS;
    }
  }

  private final Span[] spans;
  private final Angles angles;
  private int count;
  private State state = State.ZERO;
  private int epoch;
  private int sign = 1;
  private boolean wasLive;

  /** {@code own} has the indices of the site's slots, last first. */
  Track(int site, IntList own, Schedule schedule, Angles angles) {
    this.angles = angles;
    List<Slot> slots = schedule.slots();
    int most = 1;
    for (int i = 0; i < own.size(); i++) {
      most += Math.max(1, slots.get(own.get(i)).gates());
    }
    spans = new Span[most];
    epoch = angles.newEpoch(1);
    for (int i = own.size() - 1; i >= 0; i--) {
      Slot slot = slots.get(own.get(i));
      int parts = Math.max(1, slot.gates());
      for (int part = parts; part > 0; part--) {
        advance(slot);
        if (slot.seconds() > 0) {
          boolean mayPulse = slot.effect() == Effect.WAITS && state == State.LIVE;
          int pulses = mayPulse ? schedule.model().drift().pulsesFor(site, slot.seconds()) : 0;
          double begin = -slot.from() - slot.seconds() * part / parts;
          spans[count++] =
              new Span(
                  site, begin, own.get(i), state, epoch, sign, slot.effect(), slot.edge(), pulses);
        }
      }
      state = slot.effect() == Effect.RESETS ? State.ZERO : state;
    }
    leaveSuperposition(1);
    double end = -slots.get(own.get(0)).from();
    spans[count++] = new Span(site, end, -1, state, epoch, sign, Effect.WAITS, Schedule.NO_EDGE, 0);
  }

  private void advance(Slot slot) {
    double runs = slot.turns().runs();
    switch (slot.effect()) {
      case WAITS, KEEPS -> {}
      case FLIPS -> {
        sign = -sign;
        state = state == State.ZERO ? State.CLASSICAL : state;
      }
      case TURNS, ECHOES -> beginEpoch(State.LIVE, runs);
      case MEASURES, RESETS -> leaveSuperposition(runs);
      case REPEATS -> beginEpoch(state, runs);
    }
  }

  private void leaveSuperposition(double runs) {
    beginEpoch(state == State.ZERO ? State.ZERO : State.CLASSICAL, runs);
  }

  private void beginEpoch(State next, double runs) {
    state = next;
    wasLive |= next == State.LIVE;
    epoch = angles.newEpoch(runs);
    sign = 1;
  }

  boolean wasLive() {
    return wasLive;
  }

  int size() {
    return count;
  }

  Span span(int index) {
    return spans[index];
  }

  /** The last span ends with the circuit. */
  double end(int index) {
    return index + 1 < count ? spans[index + 1].begin : 0;
  }
}
