package dev.quell.verify;

import java.util.BitSet;
import java.util.List;

/** The verifier's own Pauli operator, i^power X^x Z^z. The bits are never written to. */
record Row(BitSet x, BitSet z, int power) {
  static final Row IDENTITY = new Row(new BitSet(), new BitSet(), 0);

  /** X and Z on one qubit. */
  static Row[] alone(int number) {
    BitSet bit = new BitSet();
    bit.set(number);
    return new Row[] {new Row(bit, new BitSet(), 0), new Row(new BitSet(), bit, 0)};
  }

  /** The product i^more · this · other. */
  Row times(Row other, int more) {
    return new Row(
        xor(x, other.x),
        xor(z, other.z),
        (power + other.power + more + 2 * overlap(z, other.x)) & 3);
  }

  boolean commutesWith(Row other) {
    return (overlap(x, other.z) + overlap(z, other.x)) % 2 == 0;
  }

  /** It without its sign, as a key. */
  List<BitSet> unsigned() {
    return List.of(x, z);
  }

  private static BitSet xor(BitSet one, BitSet other) {
    BitSet sum = (BitSet) one.clone();
    sum.xor(other);
    return sum;
  }

  private static int overlap(BitSet one, BitSet other) {
    int count = 0;
    for (int bit = one.intersects(other) ? one.nextSetBit(0) : -1;
        bit >= 0;
        bit = one.nextSetBit(bit + 1)) {
      count += other.get(bit) ? 1 : 0;
    }
    return count;
  }
}
