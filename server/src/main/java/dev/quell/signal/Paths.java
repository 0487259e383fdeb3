package dev.quell.signal;

import dev.quell.circuit.Observable;
import dev.quell.cost.Exposure;
import dev.quell.cost.Exposure.Channel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Sixty-four Pauli paths on their way back through a circuit, one in each bit of a word.
 *
 * <p>A sum over the paths in a mask goes through a table for each of the mask's bytes, so it takes
 * eight additions however many there are.
 */
final class Paths {
  static final int COUNT = Long.SIZE;
  private static final int TABLE = 256;

  /** By site, the paths that have an X or Y there, and those that have a Z or Y. */
  final long[] x;

  final long[] z;

  /** By path, the chance that it arrives, as only I and Z. */
  final double[] arrival = new double[COUNT];

  final SplittableRandom random;

  /** In units of about 10 nanoseconds, counted and not timed. */
  long work;

  private final double[] table = new double[Long.BYTES * TABLE];
  private final List<Channel> met = new ArrayList<>();
  private long[] metBy = new long[256];

  Paths(int sites, SplittableRandom random) {
    x = new long[sites];
    z = new long[sites];
    this.random = random;
  }

  void clear() {
    Arrays.fill(x, 0);
    Arrays.fill(z, 0);
    Arrays.fill(arrival, 1);
    Arrays.fill(table, 0);
    met.clear();
  }

  void start(int path, Observable.Term term, int[] siteOf) {
    for (int i = 0; i < term.qubits().length; i++) {
      int site = siteOf[term.qubits()[i]];
      x[site] |= term.paulis().charAt(i) == 'Z' ? 0 : 1L << path;
      z[site] |= term.paulis().charAt(i) == 'X' ? 0 : 1L << path;
    }
  }

  /** Those with one of the {@link Transfers}' axes on a site. */
  long along(int axis, int site) {
    return (axis == Transfers.Z ? ~x[site] : x[site]) & (axis == Transfers.X ? ~z[site] : z[site]);
  }

  /** Each of some paths with a chance, by comparing random digits with its own until all differ. */
  long draw(long among, double chance) {
    if (chance >= 1) {
      return among;
    }
    long chosen = 0;
    for (long digits = (long) (chance * 0x1p63) << 1; among != 0 && digits != 0; digits <<= 1) {
      long decided = among & random.nextLong();
      chosen |= decided & (digits >> 63);
      among ^= decided;
    }
    return chosen;
  }

  void meet(Channel channel, long paths) {
    if (paths == 0) {
      return;
    }
    if (met.size() == metBy.length) {
      metBy = Arrays.copyOf(metBy, 2 * metBy.length);
    }
    metBy[met.size()] = paths;
    met.add(channel);
    for (int at = 0; at < table.length; at += TABLE, paths >>>= 8) {
      table[at + (int) (paths & 255)] += channel.decay();
    }
    work += 4;
  }

  void weigh(long paths, double chance) {
    for (; paths != 0; paths &= paths - 1) {
      arrival[Long.numberOfTrailingZeros(paths)] *= chance;
    }
  }

  /** By path, the sum of the decays that it met. Once for each walk, since it uses up the table. */
  double[] decays() {
    double[] decays = new double[COUNT];
    for (int part = 0; part < Long.BYTES; part++) {
      for (int bit = 7, at = part * TABLE; bit >= 0; bit--) {
        for (int lower = 0; lower < 1 << bit; lower++) {
          double sum = table[at + (1 << bit) + lower];
          decays[8 * part + bit] += sum;
          table[at + lower] += sum;
        }
      }
    }
    return decays;
  }

  /** Adds what each path met, with its weight. After {@link #decays}. */
  void expose(double[] weights, Exposure exposure) {
    for (int part = 0; part < Long.BYTES; part++) {
      table[part * TABLE] = 0;
      for (int mask = 1, at = part * TABLE; mask < TABLE; mask++) {
        table[at + mask] =
            table[at + (mask & (mask - 1))]
                + weights[8 * part + Integer.numberOfTrailingZeros(mask)];
      }
    }
    for (int i = 0; i < met.size(); i++) {
      double weight = 0;
      long paths = metBy[i];
      for (int at = 0; at < table.length; at += TABLE, paths >>>= 8) {
        weight += table[at + (int) (paths & 255)];
      }
      exposure.add(met.get(i), weight);
    }
  }
}
