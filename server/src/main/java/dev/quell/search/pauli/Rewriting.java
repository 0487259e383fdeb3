package dev.quell.search.pauli;

import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.search.pauli.Program.Piece;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A program with a network for each of its runs, all on one region.
 *
 * @param qubits the qubit of each token that has one
 * @param sites the site of each slot
 */
public record Rewriting(int[] qubits, List<Piece> pieces, List<Network> networks, int[] sites) {
  Rewriting on(int[] otherSites) {
    return new Rewriting(qubits, pieces, networks, otherSites);
  }

  /** The site of each token before the first run. */
  int[] entry() {
    return IntStream.of(networks.get(0).entry()).map(slot -> sites[slot]).toArray();
  }

  /** Moves the states of the region as a run does. */
  void follow(Network network, Layout layout) {
    int[] held = IntStream.of(network.entry()).map(slot -> layout.qubitAt(sites[slot])).toArray();
    for (int token = 0; token < held.length; token++) {
      layout.put(held[token], sites[network.exit()[token]]);
    }
  }

  int edge(CouplingGraph device, int gate) {
    return device.edge(sites[Move.first(gate)], sites[Move.second(gate)]);
  }

  /** The device's edges that its gates are on, in order. */
  int[] usedEdges(CouplingGraph device) {
    BitSet used = new BitSet();
    for (Network network : networks) {
      IntStream.of(network.gates()).forEach(gate -> used.set(edge(device, gate)));
    }
    return used.stream().toArray();
  }

  /** The mean of its networks' spreads, by their gates. */
  double spread() {
    double gates = networks.stream().mapToInt(network -> network.gates().length).sum();
    return gates == 0
        ? 1
        : networks.stream().mapToDouble(network -> network.spread() * network.gates().length).sum()
            / gates;
  }
}
