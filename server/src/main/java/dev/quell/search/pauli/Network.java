package dev.quell.search.pauli;

import java.util.stream.IntStream;

/**
 * One run of gates as {@link Move}s on a region. One-qubit Cliffords are left out, since they cost
 * no move: an axis is named as it would be without them.
 *
 * @param entry the slot of each token before it
 * @param exit the same after it
 * @param spread the mean number of the source's qubits that an error on one slot of a move disturbs
 */
public record Network(int[] entry, int[] steps, int[] exit, double spread) {
  /** Works the spread out, taking the source's frame to stay as it begins. */
  public static Network measured(Region region, int[] entry, int[] steps, int[] exit) {
    NetworkState state = new NetworkState(region, new Agenda(0));
    state.start(entry);
    Mover mover = new Mover(region, 0);
    int[] gates = IntStream.of(steps).filter(Move::isGate).toArray();
    for (int gate : gates) {
      for (int word = 1; word < state.words; word++) {
        mover.conjugate(
            state, word, Move.first(gate), Move.sigma(gate), Move.second(gate), Move.tau(gate));
      }
    }
    return new Network(
        entry, steps, exit, gates.length == 0 ? 1 : state.spread / (2.0 * gates.length));
  }

  public int[] gates() {
    return IntStream.of(steps).filter(Move::isGate).toArray();
  }
}
