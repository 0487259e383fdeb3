package dev.quell.routing.beam;

import org.jspecify.annotations.Nullable;

/**
 * One partial route of the in-order beam. Its layout and clocks are two small arrays, so a copy is
 * two block moves.
 */
final class BeamState {
  /** The site of each qubit, then the qubit on each site, then each qubit's fused-block bits. */
  final short[] slots;

  /** When each site is next free, 0 while unused; then the crosstalk that each site is owed. */
  final float[] clocks;

  /** Paid so far. */
  double cost;

  /** The look-ahead's weighted distances. */
  double tension;

  /** The earliest that the whole circuit could end. */
  float horizon;

  /** Of the layout. */
  long hash;

  @Nullable Trail trail;

  BeamState(int slotCount, int clockCount) {
    slots = new short[slotCount];
    clocks = new float[clockCount];
  }

  void copy(BeamState other) {
    System.arraycopy(other.slots, 0, slots, 0, slots.length);
    System.arraycopy(other.clocks, 0, clocks, 0, clocks.length);
    cost = other.cost;
    tension = other.tension;
    horizon = other.horizon;
    hash = other.hash;
    trail = other.trail;
  }
}
