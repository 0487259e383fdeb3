package dev.quell.search.pauli;

import dev.quell.pauli.NormalForm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that it takes to find a network for each run of a program, but the beam's width.
 *
 * @param slots where the tokens are at the end that it starts from
 */
public record NetworkTrial(Region region, int[] slots, boolean backwards, NetworkWeights weights) {
  /**
   * What it found, if it did not give up.
   *
   * @param networks first to last
   */
  record Outcome(@Nullable List<Network> networks, double work) {}

  /** The fewest gates that the usual weights find for some runs; null if the watch stops all. */
  public static @Nullable List<Network> fewestGates(
      Program program,
      int from,
      int to,
      Region region,
      int[] slots,
      boolean backwards,
      int width,
      NetworkBeam.Watch watch) {
    return NetworkWeights.usual(region.tuning).stream()
        .map(weights -> new NetworkTrial(region, slots, backwards, weights))
        .map(trial -> trial.run(program, from, to, width, watch).networks)
        .filter(Objects::nonNull)
        .min(
            Comparator.comparingInt(
                networks -> networks.stream().mapToInt(network -> network.gates().length).sum()))
        .orElse(null);
  }

  /** For the runs from {@code from} up to {@code to}. */
  Outcome run(Program program, int from, int to, int width, NetworkBeam.Watch watch) {
    double total =
        IntStream.range(from, to).map(piece -> 1 + program.form(piece).rotations().size()).sum();
    List<Network> networks = new ArrayList<>();

    double done = 0;
    double paid = 0;
    double work = 0;
    int[] at = slots;
    for (int i = from; i < to; i++) {
      NormalForm form = program.form(backwards ? from + to - 1 - i : i);
      double share = (1 + form.rotations().size()) / total;
      double doneBefore = done;
      double paidBefore = paid;
      double workBefore = work;
      NetworkBeam beam = new NetworkBeam(region, form, backwards, weights, width);
      Network network =
          beam.run(
              at,
              (progress, ownPaid, ownWork) ->
                  watch.givesUp(
                      doneBefore + share * progress, paidBefore + ownPaid, workBefore + ownWork));
      work += beam.work();
      if (network == null) {
        return new Outcome(null, work);
      }
      networks.add(network);
      at = backwards ? network.entry() : network.exit();
      done += share;
      paid += network.gates().length;
    }
    if (backwards) {
      Collections.reverse(networks);
    }
    return new Outcome(networks, work);
  }
}
