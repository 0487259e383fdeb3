package dev.quell.search.gadgets;

import static dev.quell.plan.Layout.NONE;

import dev.quell.plan.Layout;
import org.jspecify.annotations.Nullable;

/** A run's gadgets, partly routed. */
final class GadgetState {
  /** The steps so far, newest first: an edge that is swapped, or the complement of a gadget. */
  record Trail(@Nullable Trail earlier, int step) {}

  final int[] slotOf;
  final int[] tokenAt;

  /** By slot: when it is next free, and the edge of its last gate if a swap can fuse with that. */
  final float[] clocks;

  final int[] fusable;

  /** By gadget, its {@link Terrain#gap}, or {@link Layout#NONE} once it has run. */
  final short[] gaps;

  @Nullable Trail trail;

  /** How many gadgets on several tokens have run. */
  int count;

  /** For gates and time, less what the gadgets that have run would usually cost. */
  float paid;

  float horizon;
  float score;

  GadgetState(int[] slots, int gadgets) {
    slotOf = slots.clone();
    tokenAt = new int[slots.length];
    for (int token = 0; token < slots.length; token++) {
      tokenAt[slots[token]] = token;
    }
    clocks = new float[slots.length];
    fusable = Layout.empty(slots.length);
    gaps = new short[gadgets];
  }

  GadgetState(GadgetState other) {
    slotOf = other.slotOf.clone();
    tokenAt = other.tokenAt.clone();
    clocks = other.clocks.clone();
    fusable = other.fusable.clone();
    gaps = other.gaps.clone();
    trail = other.trail;
    count = other.count;
    paid = other.paid;
    horizon = other.horizon;
  }

  void put(int token, int slot) {
    slotOf[token] = slot;
    tokenAt[slot] = token;
  }

  void exchange(int a, int b) {
    int token = tokenAt[a];
    put(tokenAt[b], a);
    put(token, b);
  }

  boolean hasRun(int gadget) {
    return gaps[gadget] == NONE;
  }

  /** Whether it is yet to run, and waits for no other. */
  boolean isReady(int index, Gadget gadget) {
    for (int i = gadget.after().length - 1; i >= 0; i--) {
      if (!hasRun(gadget.after()[i])) {
        return false;
      }
    }
    return !hasRun(index);
  }
}
