package dev.quell.rpc.admission;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.quell.rpc.codec.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Decides which requests run, which wait and which are refused.
 *
 * <p>Twice as many run as there are threads, in order of arrival. Those that are expected to be
 * long get at most half of those places and half of the queue, so short ones always get through.
 * Memory is reserved before it is allocated.
 */
public final class Admission {
  private static final Duration POLL = Duration.ofMillis(20);

  private final int places;
  private final int queue;
  private final long memory;
  private final List<Ticket> waiting = new ArrayList<>();
  private int admitted;
  private int admittedLong;
  private int running;
  private int runningLong;
  private long reserved;
  private double typicalMillis = 100;

  public Admission(int threads, int queue, long memory) {
    places = 2 * threads;
    this.queue = queue;
    this.memory = memory;
  }

  public int places() {
    return places;
  }

  synchronized int running() {
    return running;
  }

  synchronized int waiting() {
    return admitted - running;
  }

  synchronized Ticket admit() {
    if (admitted - places >= queue) {
      throw busy("its queue is full");
    }
    admitted++;
    return new Ticket();
  }

  /**
   * About when half of the queue will have gone; spread out, so that clients do not return at once.
   */
  public synchronized Refusal busy(String reason) {
    double millis =
        Math.min(10_000, Math.max(100, typicalMillis * (1 + waiting() / (2.0 * places))));
    return Refusal.forNow(
        reason, (int) (millis * ThreadLocalRandom.current().nextDouble(0.5, 1.5)));
  }

  private void dispatch() {
    for (int i = 0; i < waiting.size() && running < places; i++) {
      if (!waiting.get(i).isLong || runningLong < places / 2) {
        Ticket next = waiting.remove(i--);
        running++;
        runningLong += next.isLong ? 1 : 0;
        next.began = System.nanoTime();
        next.turn.countDown();
      }
    }
  }

  /** Memory that is set aside until this is closed. */
  public final class Reservation implements AutoCloseable {
    private long bytes;

    public void add(long more) {
      synchronized (Admission.this) {
        if (bytes + more > memory) {
          throw Refusal.forGood(
              "the request needs at least %d MB and the server can spare %d MB; give it a larger heap"
                  .formatted((bytes + more) >> 20, memory >> 20));
        }
        if (reserved + more > memory) {
          throw busy("its memory is in use");
        }
        bytes += more;
        reserved += more;
      }
    }

    @Override
    public void close() {
      synchronized (Admission.this) {
        reserved -= bytes;
        bytes = 0;
      }
    }
  }

  /** One admitted request. */
  public final class Ticket implements AutoCloseable {
    public final Reservation memory = new Reservation();
    private final CountDownLatch turn = new CountDownLatch(1);
    private boolean isLong;
    private long began;

    void awaitTurn(boolean expectedLong, Runnable checkCancelled) {
      synchronized (Admission.this) {
        if (expectedLong && admittedLong - places / 2 >= queue / 2) {
          throw busy("its queue for long searches is full");
        }
        isLong = expectedLong;
        admittedLong += isLong ? 1 : 0;
        waiting.add(this);
        dispatch();
      }
      while (!Uninterruptibles.awaitUninterruptibly(turn, POLL)) {
        checkCancelled.run();
      }
    }

    @Override
    public void close() {
      memory.close();
      synchronized (Admission.this) {
        admitted--;
        admittedLong -= isLong ? 1 : 0;
        waiting.remove(this);
        if (turn.getCount() == 0) {
          running--;
          runningLong -= isLong ? 1 : 0;
          typicalMillis += 0.1 * ((System.nanoTime() - began) / 1e6 - typicalMillis);
          dispatch();
        }
      }
    }
  }
}
