package dev.quell.cost;

import dev.quell.circuit.IntList;
import dev.quell.cost.Schedule.Slot;
import dev.quell.cost.Track.Span;
import dev.quell.cost.Track.State;
import dev.quell.device.CouplingGraph;
import dev.quell.device.IdleErrors;
import dev.quell.device.IdleErrors.Decoupling;
import dev.quell.device.IdleErrors.Zz;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What static ZZ and detuning do. Both are coherent, so angles add and the loss is their square.
 *
 * <p>Method: ZZ at f hertz is a rotation at pi f radians a second about Z on each site, and about
 * ZZ on the pair. Each site's {@link Track} is merged with each neighbour's, and every stretch of
 * time adds to an angle, with the signs that X gates have left. A wait that is yet to be decoupled
 * adds nothing, but costs its pulses. Time and space are linear in the schedule times the degree.
 *
 * <p>Limits: angles that a gate has ended are taken as unrelated, as are a loop's turns.
 *
 * <p>Source: the toggling frame of Seif et al., "Suppressing correlated noise in quantum circuits
 * via context-aware compiling", arXiv:2403.06852.
 */
public final class DriftLoss {
  /** Hears of each addition to an angle. Times run forwards, and end at 0. */
  @FunctionalInterface
  public interface Listener {
    /** An X in either slot flips the rate from there on. A slot is -1 if there is none. */
    void added(int angle, double radiansPerSecond, double from, double to, int slot, int other);
  }

  private final Schedule schedule;
  private final IdleErrors errors;
  private final Angles angles = new Angles();
  private final @Nullable Listener listener;
  private double ofPulses;
  private int liveSites;

  /** By angle, the latest spans that added to it; only for {@link #squaresBySlot}. */
  private final @Nullable Map<Integer, Span[]> latest;

  private DriftLoss(
      Schedule schedule, @Nullable Listener listener, @Nullable Map<Integer, Span[]> latest) {
    this.schedule = schedule;
    this.latest = latest;
    this.listener = listener;
    errors = schedule.model().device().idleErrors();
    @Nullable Track[] tracks = tracks();
    for (int site = 0; site < tracks.length; site++) {
      Track track = tracks[site];
      if (track != null) {
        addDetuning(site, track);
        liveSites += track.wasLive() ? 1 : 0;
      }
    }
    for (Zz zz : errors.zz()) {
      Track low = tracks[zz.low()];
      Track high = tracks[zz.high()];
      if (low != null && high != null) {
        addZz(low, high, Math.PI * zz.hertz());
      }
    }
  }

  static double of(Schedule schedule) {
    if (!schedule.model().device().idleErrors().any()) {
      return 0;
    }
    DriftLoss drift = new DriftLoss(schedule, null, null);
    return levelled(drift.angles.totalLoss(), drift.liveSites * StrictMath.log(2)) + drift.ofPulses;
  }

  /**
   * A state of n qubits that is wholly scrambled has lost n ln 2. Beyond that the sum means little,
   * but still tells plans apart, so it levels off smoothly at twice as much.
   */
  private static double levelled(double sum, double scrambled) {
    return sum <= scrambled ? sum : scrambled * (2 - scrambled / sum);
  }

  /** What the loss is made of. */
  public static Angles angles(Schedule schedule, Listener listener) {
    return new DriftLoss(schedule, listener, null).angles;
  }

  /**
   * The squares of the angles, each at the last slot that added to it. A slot has two entries, for
   * its lower and its higher site, and a pair's angle counts for both. Empty without idle errors.
   */
  public static double[] squaresBySlot(Schedule schedule) {
    if (!schedule.model().device().idleErrors().any()) {
      return new double[0];
    }
    Map<Integer, Span[]> latest = new LinkedHashMap<>();
    Angles angles = new DriftLoss(schedule, null, latest).angles;
    double[] squares = new double[2 * schedule.slots().size()];
    latest.forEach(
        (angle, spans) -> {
          for (Span span : spans) {
            if (span.slot() >= 0) {
              int side = schedule.slots().get(span.slot()).site() == span.site() ? 0 : 1;
              squares[2 * span.slot() + side] += angles.radians(angle) * angles.radians(angle);
            }
          }
        });
    return squares;
  }

  private @Nullable Track[] tracks() {
    CouplingGraph graph = schedule.model().device().graph();
    IntList[] own = IntList.array(graph.size());
    for (int index = 0; index < schedule.slots().size(); index++) {
      Slot slot = schedule.slots().get(index);
      own[slot.site()].add(index);
      if (slot.edge() != Schedule.NO_EDGE) {
        own[graph.high(slot.edge())].add(index);
      }
    }
    @Nullable Track[] tracks = new Track[own.length];
    for (int site = 0; site < own.length; site++) {
      tracks[site] = own[site].size() == 0 ? null : new Track(site, own[site], schedule, angles);
    }
    return tracks;
  }

  private void addDetuning(int site, Track track) {
    double rate = 2 * Math.PI * errors.detuningHertz();
    for (int i = 0; i < track.size(); i++) {
      Span span = track.span(i);
      if (span.pulses() > 0) {
        ofPulses +=
            angles.runs(span.epoch()) * span.pulses() * schedule.model().drift().pulsePrice(site);
      } else if (span.state() == State.LIVE && !span.isMuted()) {
        add(span.epoch() + 1, rate * span.sign(), span.begin(), track.end(i), span, null);
      }
    }
  }

  private void addZz(Track first, Track second, double rate) {
    int pair = -1;
    long pairsEpochs = -1;
    for (int i = 0, k = 0; i < first.size() && k < second.size(); ) {
      Span a = first.span(i);
      Span b = second.span(k);
      double from = Math.max(a.begin(), b.begin());
      double to = Math.min(first.end(i), second.end(k));
      if (to > from && couple(a, b)) {
        addOwn(a, rate, from, to);
        addOwn(b, rate, from, to);
        long epochs = (long) a.epoch() << 32 | b.epoch();
        if (epochs != pairsEpochs) {
          pairsEpochs = epochs;
          pair = angles.newAngle(Math.max(angles.runs(a.epoch()), angles.runs(b.epoch())));
        }
        if (!willCancel(a, b)) {
          add(pair, rate * a.sign() * b.sign(), from, to, a, b);
        }
      }
      if (first.end(i) <= second.end(k)) {
        i++;
      } else {
        k++;
      }
    }
  }

  /** A pair's own gate is calibrated with its ZZ. */
  private static boolean couple(Span a, Span b) {
    return !a.isMuted()
        && !b.isMuted()
        && (a.state() == State.LIVE || b.state() == State.LIVE)
        && (a.edge() == Schedule.NO_EDGE || a.edge() != b.edge());
  }

  private void addOwn(Span span, double rate, double from, double to) {
    if (span.state() == State.LIVE && span.pulses() == 0) {
      add(span.epoch(), rate * span.sign(), from, to, span, null);
    }
  }

  /** Pulses are too sparse for a neighbour that runs gates, and equal ones on both undo nothing. */
  private boolean willCancel(Span a, Span b) {
    boolean areAlike =
        errors.decoupling() == Decoupling.UNIFORM
            && a.pulses() == b.pulses()
            && a.begin() == b.begin();
    return a.pulses() + b.pulses() > 0 && isResting(a) && isResting(b) && !areAlike;
  }

  private static boolean isResting(Span span) {
    return span.effect() == Effect.WAITS || span.state() != State.LIVE;
  }

  private void add(
      int angle, double rate, double from, double to, Span span, @Nullable Span other) {
    angles.add(angle, rate * (to - from));
    if (listener != null && rate != 0) {
      listener.added(angle, rate, from, to, span.slot(), other == null ? -1 : other.slot());
    }
    if (latest != null) {
      latest.put(angle, other == null ? new Span[] {span} : new Span[] {span, other});
    }
  }
}
