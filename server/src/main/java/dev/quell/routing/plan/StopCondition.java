package dev.quell.routing.plan;

import java.util.concurrent.CancellationException;

/**
 * Tells a search when to give up. Safe to share between threads.
 *
 * <p>Cancelling abandons the request. A time limit only ends the search for a better plan.
 */
public final class StopCondition {
  private final long began = System.nanoTime();
  private final double limitNanos;
  private volatile boolean cancelled;
  private volatile boolean timedOut;
  private volatile boolean hasPlan;

  public StopCondition(double timeLimitSeconds) {
    limitNanos = timeLimitSeconds * 1e9;
  }

  public static StopCondition unlimited() {
    return new StopCondition(Double.POSITIVE_INFINITY);
  }

  public void cancel() {
    cancelled = true;
  }

  /** Throws {@link CancellationException} once cancelled. Cheap enough for inner loops. */
  public void checkCancelled() {
    if (cancelled) {
      throw new CancellationException("the call was cancelled");
    }
  }

  /** Whether the time limit has passed. Also checks for cancellation. */
  public boolean outOfTime() {
    checkCancelled();
    if (!timedOut && limitNanos < Double.POSITIVE_INFINITY) {
      if (System.nanoTime() - began > limitNanos) {
        timedOut = true;
      }
    }
    return timedOut;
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
    return timedOut;
  }
}
