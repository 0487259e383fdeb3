package dev.quell.plan;

import static dev.quell.plan.Layout.NONE;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The sites that some qubits must be on at one end of a plan. Immutable. */
public final class Pins {
  private static final Pins NO_PINS = new Pins(new int[0]);

  private final int[] siteOf;
  private final int[] qubits;
  private final BitSet taken = new BitSet();

  private Pins(int[] siteOf) {
    this.siteOf = siteOf.clone();
    qubits = IntStream.range(0, siteOf.length).filter(qubit -> siteOf[qubit] != NONE).toArray();
    IntStream.of(siteOf).filter(site -> site >= 0).forEach(taken::set);
  }

  public static Pins none() {
    return NO_PINS;
  }

  /** From the site of each qubit, or {@link Layout#NONE} where it is free; null if all are. */
  public static Pins of(int @Nullable [] siteOf) {
    return siteOf == null ? NO_PINS : new Pins(siteOf);
  }

  public boolean isEmpty() {
    return qubits.length == 0;
  }

  /** The pinned qubits, ascending. Callers must not write to it. */
  public int[] qubits() {
    return qubits;
  }

  /** {@link Layout#NONE} for a free qubit. */
  public int siteOf(int qubit) {
    return qubit < siteOf.length ? siteOf[qubit] : NONE;
  }

  public boolean holds(int qubit) {
    return siteOf(qubit) != NONE;
  }

  /** How many of some qubits are pinned. */
  public int countAmong(int[] some) {
    return (int) IntStream.of(some).filter(this::holds).count();
  }

  /** Whether there are pins, and none of some qubits is free. */
  public boolean holdsAll(int[] some) {
    return !isEmpty() && countAmong(some) == some.length;
  }

  /** Whether some qubit is pinned to a site. */
  public boolean takes(int site) {
    return taken.get(site);
  }

  /** {@link #takes} for each of this many sites, which a hot loop reads faster. */
  public boolean[] taken(int siteCount) {
    boolean[] bySite = new boolean[siteCount];
    taken.stream().forEach(site -> bySite[site] = true);
    return bySite;
  }

  /** A new layout of this many qubits, in which only the pinned ones have a site. */
  public int[] layout(int qubitCount) {
    return IntStream.range(0, qubitCount).map(this::siteOf).toArray();
  }

  public boolean areMetBy(int[] layout) {
    return IntStream.of(qubits).allMatch(qubit -> layout[qubit] == siteOf[qubit]);
  }
}
