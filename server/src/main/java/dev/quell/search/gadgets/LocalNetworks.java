package dev.quell.search.gadgets;

import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Rows;
import dev.quell.search.pauli.SmallNetworks;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The network that runs a gadget, for each way in which its tokens can be connected. A gadget's
 * rotations share their ladders there, and its tokens may end on each other's slots. Thread-safe.
 */
final class LocalNetworks {
  /**
   * A network whose slots and rotations are numbered as the gadget's tokens and rotations.
   *
   * @param axes for each token, what its X and then its Z are at the end
   */
  record Local(Network network, int[] gates, int[] axes) {}

  private final Gadgets gadgets;
  private final Tuning tuning;
  private final Map<Long, Local> known = new ConcurrentHashMap<>();

  LocalNetworks(Gadgets gadgets, Tuning tuning) {
    this.gadgets = gadgets;
    this.tuning = tuning;
  }

  private static long key(Gadget gadget, int shape) {
    // The product is one to one, and spreads the keys over a table.
    return ((long) gadget.pattern() << 32 | shape) * 0x9E3779B97F4A7C15L;
  }

  /** For a connected {@link Terrain#shape}. */
  Local of(Gadget gadget, int shape) {
    Local local = known.get(key(gadget, shape));
    if (local == null) {
      local = find(gadget, shape);
      known.put(key(gadget, shape), local);
    }
    return local;
  }

  private int beamWidth(Gadget gadget) {
    double size = gadget.rotations().length * gadget.width();
    return (int) Math.max(1, Math.min(32, tuning.get(Knob.GADGET_LOCAL_WIDTH) / size));
  }

  private Local find(Gadget gadget, int shape) {
    int width = gadget.width();
    Network network =
        SmallNetworks.find(
            Terrain.graphOf(shape, width),
            gadgets.patterns.get(gadget.pattern()),
            beamWidth(gadget),
            tuning);
    Rows frame = Rows.frame(network.entry());
    int[] gates = network.gates();
    IntStream.of(gates).forEach(frame::move);
    int[] axes =
        IntStream.range(0, 2 * width)
            .map(row -> frame.axis(row, network.exit()[row / 2]))
            .toArray();
    return new Local(network, gates, axes);
  }
}
