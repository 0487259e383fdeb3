package dev.quell.search.pauli;

import dev.quell.device.CouplingGraph;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.work.Tuning;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Networks for some rotations alone, on a few slots whose couplers are all alike. */
public final class SmallNetworks {
  private SmallNetworks() {}

  /**
   * Each token starts on the slot of its own number.
   *
   * @param pattern for each rotation, its axis on each token
   */
  public static Network find(CouplingGraph graph, int[][] pattern, int width, Tuning tuning) {
    List<Pauli> axes = Stream.of(pattern).map(SmallNetworks::product).toList();
    boolean commute = axes.stream().allMatch(one -> axes.stream().noneMatch(one::anticommutes));
    NetworkWeights weights = NetworkWeights.usual(tuning).get(commute ? 2 : 0);
    NetworkBeam beam =
        new NetworkBeam(
            new Region(graph, tuning), new NormalForm(graph.size(), axes), false, weights, width);
    return Objects.requireNonNull(
        beam.run(IntStream.range(0, graph.size()).toArray(), (progress, paid, work) -> false));
  }

  private static Pauli product(int[] axes) {
    Pauli product = Pauli.on(axes.length, 0, 0);
    for (int token = 0; token < axes.length; token++) {
      product = product.times(Pauli.on(axes.length, token, axes[token]), 0);
    }
    return product;
  }
}
