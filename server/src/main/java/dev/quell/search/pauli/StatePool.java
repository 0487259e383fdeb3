package dev.quell.search.pauli;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Recycles the states and agendas of one beam, and remembers which supports it has seen. */
final class StatePool {
  private final Region region;
  private final Deque<NetworkState> spare = new ArrayDeque<>();
  private final Deque<Agenda> spareAgendas = new ArrayDeque<>();
  private final long[] seen;

  StatePool(Region region, int width) {
    this.region = region;
    seen = new long[128 * Integer.highestOneBit(width)];
  }

  NetworkState copyOf(NetworkState state) {
    NetworkState copy = spare.isEmpty() ? new NetworkState(region, state.agenda) : spare.pop();
    copy.copy(state);
    return copy;
  }

  Agenda copyOf(Agenda agenda) {
    Agenda copy = spareAgendas.isEmpty() ? new Agenda(agenda.place.length) : spareAgendas.pop();
    copy.copy(agenda);
    return copy;
  }

  /** No state in use may share it any more. */
  void release(Agenda agenda) {
    spareAgendas.push(agenda);
  }

  void release(NetworkState state) {
    spare.push(state);
  }

  void releaseAll(List<NetworkState> states) {
    states.forEach(spare::push);
    states.clear();
  }

  /** False if the hash was given lately. */
  boolean isNew(long hash) {
    int at = (int) (hash >>> 20) & (seen.length - 1);
    boolean isNew = seen[at] != hash;
    seen[at] = hash;
    return isNew;
  }
}
