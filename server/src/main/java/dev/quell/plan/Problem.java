package dev.quell.plan;

import dev.quell.InvalidInputException;
import dev.quell.circuit.BlockGraph;
import dev.quell.circuit.Circuit;
import dev.quell.cost.Distances;
import dev.quell.cost.LossModel;
import dev.quell.cost.Objective;
import dev.quell.cost.Prices;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.work.StopCondition;
import dev.quell.work.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the searches of one request share. Read-only, but for {@code stop}.
 *
 * @param source the circuit to route, of which {@code blocks} may be a reordering
 */
public record Problem(
    Circuit source,
    BlockGraph blocks,
    LossModel model,
    Objective objective,
    Prices prices,
    Distances distances,
    PartAssignment parts,
    Ends ends,
    Tuning tuning,
    StopCondition stop) {
  private static final int FEW_PINS = 4;

  /** Leaves out the device's dead couplers, unless the circuit does not fit without them. */
  public static Problem of(
      Device device,
      BlockGraph blocks,
      Objective objective,
      Ends ends,
      Tuning tuning,
      StopCondition stop) {
    Device usable = device.keeping(coupler -> !coupler.isDead());
    try {
      return on(usable, blocks, objective, ends, tuning, stop);
    } catch (InvalidInputException needsDeadCouplers) {
      return on(device, blocks, objective, ends, tuning, stop);
    }
  }

  /** With a free exit and the usual tuning. The entry is as {@link Pins#of} takes it. */
  public static Problem of(
      Device device,
      BlockGraph blocks,
      Objective objective,
      int @Nullable [] entry,
      StopCondition stop) {
    return of(device, blocks, objective, Ends.of(entry, null), Tuning.USUAL, stop);
  }

  public static Problem withEveryCoupler(
      Device device,
      BlockGraph blocks,
      Objective objective,
      int @Nullable [] entry,
      StopCondition stop) {
    return on(device, blocks, objective, Ends.of(entry, null), Tuning.USUAL, stop);
  }

  private static Problem on(
      Device device,
      BlockGraph blocks,
      Objective objective,
      Ends ends,
      Tuning tuning,
      StopCondition stop) {
    PartAssignment parts = new PartAssignment(device, blocks, ends);
    LossModel model = new LossModel(device);
    Prices prices = new Prices(model, blocks, objective);
    Distances distances =
        Distances.of(model, prices, blocks.activeQubits().length, stop::checkCancelled);
    return new Problem(
        blocks.circuit(), blocks, model, objective, prices, distances, parts, ends, tuning, stop);
  }

  /** The same device and options, for other blocks on the same pairs of qubits. */
  public Problem withBlocks(BlockGraph other) {
    Prices own = new Prices(model, other, objective);
    return new Problem(
        other.circuit(), other, model, objective, own, distances, parts, ends, tuning, stop);
  }

  /** With other pins, which must leave each qubit in its part of the device. */
  public Problem withEnds(Ends other) {
    return new Problem(
        source, blocks, model, objective, prices, distances, parts, other, tuning, stop);
  }

  public Problem from(Circuit unmerged) {
    return new Problem(
        unmerged, blocks, model, objective, prices, distances, parts, ends, tuning, stop);
  }

  public CouplingGraph graph() {
    return model.device().graph();
  }

  /** Whether no qubit is pinned. */
  public boolean choosesLayout() {
    return ends.areFree();
  }

  /** Whether some pins leave no interacting qubit free. */
  public boolean isFixedBy(Pins pins) {
    return pins.holdsAll(blocks.activeQubits());
  }

  /** Whether either end leaves no interacting qubit free, so that there is no place to choose. */
  public boolean hasFixedEnd() {
    return isFixedBy(ends.entry()) || isFixedBy(ends.exit());
  }

  /**
   * Whether a search should run in some direction. It meets the pins where it starts, and pays
   * swaps for those where it ends, so the latter must be few or the fewer.
   */
  public boolean suitsDirection(boolean backwards) {
    int[] active = blocks.activeQubits();
    int first = ends.first(backwards).countAmong(active);
    int last = ends.first(!backwards).countAmong(active);
    return last <= first || (last < active.length && last <= FEW_PINS);
  }
}
