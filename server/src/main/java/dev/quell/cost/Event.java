package dev.quell.cost;

import dev.quell.circuit.Operation;

/** What happens to the state between a {@link Schedule}'s slots. Like them, last first. */
public sealed interface Event {
  /** How many slots were fed before it. */
  int slots();

  /** A gate or an opaque instruction. Its errors are in the slots before it. */
  record Acts(int slots, Operation.Action action, int[] sites) implements Event {}

  /** The end of a loop's last turn, whose body follows. */
  record LoopEnd(int slots, int[] sites, double time, double turns) implements Event {}

  /**
   * The beginning of that turn.
   *
   * @param skipped the seconds that the other turns take
   */
  record LoopStart(int slots, int[] sites, double time, double skipped) implements Event {}
}
