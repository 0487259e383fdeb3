package dev.quell.work;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Tells a search when to give up. Safe to share between threads.
 *
 * <p>Cancelling abandons the request. A time limit only ends the search for a better plan.
 */
public final class StopCondition {
  private final long began;
  private final double limitNanos;
  private final AtomicBoolean cancelled;
  private final AtomicBoolean timedOut;
  private volatile boolean hasPlan;

  public StopCondition(double timeLimitSeconds) {
    began = System.nanoTime();
    limitNanos = timeLimitSeconds * 1e9;
    cancelled = new AtomicBoolean();
    timedOut = new AtomicBoolean();
  }

  private StopCondition(
      long began, double limitNanos, AtomicBoolean cancelled, AtomicBoolean timedOut) {
    this.began = began;
    this.limitNanos = limitNanos;
    this.cancelled = cancelled;
    this.timedOut = timedOut;
  }

  /** The same limits, for a search that must finish a plan of its own. */
  public StopCondition forAnotherPlan() {
    return new StopCondition(began, limitNanos, cancelled, timedOut);
  }

  /** For the first of some searches that share the time that is left. It times out by itself. */
  public StopCondition share(int searches) {
    return new StopCondition(
        System.nanoTime(), 1e9 * secondsLeft() / searches, cancelled, new AtomicBoolean());
  }

  public static StopCondition unlimited() {
    return new StopCondition(Double.POSITIVE_INFINITY);
  }

  public void cancel() {
    cancelled.set(true);
  }

  public boolean isCancelled() {
    return cancelled.get();
  }

  /** Until the time limit; infinite without one. */
  public double secondsLeft() {
    return Math.max(0, limitNanos - (System.nanoTime() - began)) / 1e9;
  }

  /** Throws {@link CancellationException} once cancelled. Cheap enough for inner loops. */
  public void checkCancelled() {
    if (cancelled.get()) {
      throw new CancellationException("the call was cancelled");
    }
  }

  /** Whether the time limit has passed. Also checks for cancellation. */
  public boolean outOfTime() {
    checkCancelled();
    if (!timedOut.get() && limitNanos < Double.POSITIVE_INFINITY) {
      if (System.nanoTime() - began > limitNanos) {
        timedOut.set(true);
      }
    }
    return timedOut.get();
  }

  /** Whether unfinished work should be dropped: time is up and there is a plan to return. */
  public boolean shouldAbandon() {
    return outOfTime() && hasPlan;
  }

  public void planFound() {
    hasPlan = true;
  }

  /** Whether the time limit cut any work short. */
  public boolean timedOut() {
    return timedOut.get();
  }
}
