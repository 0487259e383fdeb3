package dev.quell.plan;

import static dev.quell.plan.Layout.NONE;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a plan must begin and end. Each end may pin all qubits, some or none. Two plans can be
 * joined if the exit of one is the entry of the other.
 */
public record Ends(Pins entry, Pins exit) {
  public static final Ends FREE = new Ends(Pins.none(), Pins.none());

  /** Each layout is as {@link Pins#of} takes it. */
  public static Ends of(int @Nullable [] entry, int @Nullable [] exit) {
    return new Ends(Pins.of(entry), Pins.of(exit));
  }

  public boolean areFree() {
    return entry.isEmpty() && exit.isEmpty();
  }

  /** The end that a search in some direction starts from. */
  public Pins first(boolean backwards) {
    return backwards ? exit : entry;
  }

  /** Whether a qubit is pinned at either end. */
  public boolean holds(int qubit) {
    return entry.holds(qubit) || exit.holds(qubit);
  }

  /** Its site at the entry, or else at the exit, or else {@link Layout#NONE}. */
  public int siteOf(int qubit) {
    return entry.holds(qubit) ? entry.siteOf(qubit) : exit.siteOf(qubit);
  }

  /** The pins of a plan in which no qubit moves; null if the two ends contradict each other. */
  public @Nullable Pins withoutSwaps(int qubitCount) {
    int[] sites = new int[qubitCount];
    Arrays.setAll(sites, this::siteOf);
    int[] taken = IntStream.of(sites).filter(site -> site != NONE).toArray();
    boolean distinct = IntStream.of(taken).distinct().count() == taken.length;
    return distinct && exit.areMetBy(sites) ? Pins.of(sites) : null;
  }
}
