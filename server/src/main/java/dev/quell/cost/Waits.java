package dev.quell.cost;

import java.util.BitSet;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Keeps what a {@link Schedule} needs to say where each wait is, as it is fed backwards. */
public final class Waits {
  /** Hides the rounding in times that are equal. */
  private static final double SLACK = 1e-13;

  private final double[] syncedAt;
  private final BitSet stretched = new BitSet();
  private final NavigableSet<Double> unknownTimes = new TreeSet<>();
  private int body = -1;
  private int operation;
  private boolean isOpen = true;

  Waits(int sites) {
    syncedAt = new double[sites];
  }

  /** What is fed next belongs to this operation; -1 is the beginning of the body. */
  public void at(int inBody, int index, boolean mayPulse) {
    body = inBody;
    operation = index;
    isOpen = mayPulse;
  }

  Wait ofDelay(int site) {
    return new Wait(body, operation, true, isOpen, syncedAt[site]);
  }

  /** The gap that follows the operation at hand. */
  Wait ofGap(int site) {
    return new Wait(body, operation + 1, false, isOpen && !stretched.get(site), syncedAt[site]);
  }

  void synced(int site, double time) {
    syncedAt[site] = time;
    stretched.clear(site);
  }

  void stretch(int site, double time) {
    stretched.set(site);
    unknownTime(time);
  }

  /** Something takes a time here that only the device will know. */
  void unknownTime(double time) {
    unknownTimes.add(time);
  }

  /** Whether anything of unknown length is between two times of the schedule. */
  public boolean hasUnknownTime(double from, double to) {
    Double next = unknownTimes.ceiling(from - SLACK);
    return next != null && next <= to + SLACK;
  }
}
