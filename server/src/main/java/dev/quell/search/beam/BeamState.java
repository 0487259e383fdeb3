package dev.quell.search.beam;

import static dev.quell.plan.Layout.NONE;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One partial route of the in-order beam. Its layout and clocks are two small arrays, so a copy is
 * two block moves.
 */
final class BeamState {
  /** The site of each qubit, then the qubit on each site, then each qubit's fused-block bits. */
  private final short[] slots;

  private final int qubits;
  private final int sites;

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

  BeamState(int qubits, int sites, boolean hasCrosstalk) {
    this.qubits = qubits;
    this.sites = sites;
    slots = new short[2 * qubits + sites];
    Arrays.fill(slots, 0, qubits + sites, (short) NONE);
    clocks = new float[hasCrosstalk ? 2 * sites : sites];
  }

  int siteOf(int qubit) {
    return slots[qubit];
  }

  int qubitAt(int site) {
    return slots[qubits + site];
  }

  /** The qubit may be {@link Layout#NONE}. */
  void put(int qubit, int site) {
    slots[qubits + site] = (short) qubit;
    if (qubit != NONE) {
      slots[qubit] = (short) site;
    }
  }

  boolean isInUse(int site) {
    return clocks[site] > 0 || qubitAt(site) != NONE;
  }

  /** What a site that is not in use yet has suffered, and will be charged if it comes into use. */
  float crosstalkOwed(int site) {
    return clocks[sites + site];
  }

  void oweCrosstalk(int site, float cost) {
    clocks[sites + site] += cost;
  }

  /** Whether the block at a recent position on a qubit has taken a swap already. */
  boolean isFused(int qubit, int position) {
    return (slots[qubits + sites + qubit] & bit(position)) != 0;
  }

  void setFused(int qubit, int position, boolean fused) {
    int at = qubits + sites + qubit;
    slots[at] = (short) (fused ? slots[at] | bit(position) : slots[at] & ~bit(position));
  }

  private static int bit(int position) {
    return 1 << (position & (Lookahead.MEMORY - 1));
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
