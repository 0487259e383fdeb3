package dev.quell.pauli;

import com.google.common.primitives.Longs;
import dev.quell.circuit.GateRotations;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** An immutable operator i^k X^x Z^z on any number of qubits, with x and z as bit masks. */
public final class Pauli {
  /** For each 64 qubits, a word of x and then a word of z. */
  private final long[] bits;

  private final int power;

  private Pauli(long[] bits, int power) {
    this.bits = bits;
    this.power = power & 3;
  }

  /** An axis of {@link GateRotations}, or 0 for the identity, on one qubit. */
  public static Pauli on(int width, int qubit, int axis) {
    long[] bits = new long[2 * ((width + 63) / 64)];
    bits[2 * (qubit >> 6)] = (long) (axis & 1) << qubit;
    bits[2 * (qubit >> 6) + 1] = (long) (axis >> 1) << qubit;
    return new Pauli(bits, axis == GateRotations.Y ? 1 : 0);
  }

  /** The product i^extra · this · other. */
  public Pauli times(Pauli other, int extra) {
    long[] product = new long[bits.length];
    long crossings = 0;
    for (int i = 0; i < bits.length; i += 2) {
      product[i] = bits[i] ^ other.bits[i];
      product[i + 1] = bits[i + 1] ^ other.bits[i + 1];
      crossings ^= bits[i + 1] & other.bits[i];
    }
    return new Pauli(product, power + other.power + extra + 2 * Long.bitCount(crossings));
  }

  public Pauli negated() {
    return new Pauli(bits, power + 2);
  }

  public boolean anticommutes(Pauli other) {
    long crossings = 0;
    for (int i = 0; i < bits.length; i += 2) {
      crossings ^= (bits[i + 1] & other.bits[i]) ^ (bits[i] & other.bits[i + 1]);
    }
    return (Long.bitCount(crossings) & 1) != 0;
  }

  /** 1 if the two are equal, -1 if opposite, and 0 if they differ by more. Both are Hermitian. */
  public int signAgainst(Pauli other) {
    return !Arrays.equals(bits, other.bits) ? 0 : power == other.power ? 1 : -1;
  }

  /** The axis on a qubit, or 0. */
  public int axisOn(int qubit) {
    int word = 2 * (qubit >> 6);
    return (int) ((bits[word] >> qubit & 1) | (bits[word + 1] >> qubit & 1) << 1);
  }

  /** The first qubit from some one on that it acts on, or -1. */
  public int nextQubit(int from) {
    for (int word = from >> 6; 2 * word < bits.length; word++) {
      long support =
          (bits[2 * word] | bits[2 * word + 1]) & (word == from >> 6 ? -1L << from : -1L);
      if (support != 0) {
        return 64 * word + Long.numberOfTrailingZeros(support);
      }
    }
    return -1;
  }

  public int weight() {
    int weight = 0;
    for (int i = 0; i < bits.length; i += 2) {
      weight += Long.bitCount(bits[i] | bits[i + 1]);
    }
    return weight;
  }

  /** The first qubit that it flips, or -1. */
  int firstFlip() {
    for (int i = 0; i < bits.length; i += 2) {
      if (bits[i] != 0) {
        return 32 * i + Long.numberOfTrailingZeros(bits[i]);
      }
    }
    return -1;
  }

  /** The k for which this takes |b> to i^k |b xor x>, where b is the x of {@code basis}. */
  int powerOn(Pauli basis) {
    long ones = 0;
    for (int i = 0; i < bits.length; i += 2) {
      ones ^= bits[i + 1] & basis.bits[i];
    }
    return (power + 2 * Long.bitCount(ones)) & 3;
  }

  /** The k for which it takes the zero state to i^k times the basis state of its {@link #flips}. */
  public int powerOnZero() {
    return power;
  }

  /** The qubits that it flips, as a key. */
  public BitSet flips() {
    long[] words = new long[bits.length / 2];
    Arrays.setAll(words, word -> bits[2 * word]);
    return BitSet.valueOf(words);
  }

  /** It without its sign, as a key. */
  public List<Long> unsigned() {
    return Longs.asList(bits);
  }
}
