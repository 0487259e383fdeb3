package dev.quell.search.pauli;

import dev.quell.circuit.IntList;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A normal form as the beam meets it, from either end: one frame for each number of rotations run.
 *
 * <p>A frame is each qubit's X and Z as the source has them at some point. A state holds the images
 * of one frame, which tell how far it has drifted, and from which any rotation can be put together.
 * All states that have run equally many rotations hold the same frame, so they share its changes.
 */
final class Goal {
  /**
   * How to get to a frame from the one before.
   *
   * @param rows the rows of the frame that change
   * @param sums for each of those, the old rows whose product it is, as a bit mask
   */
  record FrameChange(int[] rows, long[][] sums) {}

  private final NormalForm form;
  private final boolean backwards;
  private final int lead;
  private final int words;
  private final Tableau frame;
  private int turnsApplied;

  /** The frame is that of the rotation {@code lead} places ahead, and at last the run's far end. */
  Goal(NormalForm form, int slots, boolean backwards, int lead) {
    this.form = form;
    this.backwards = backwards;
    this.lead = lead;
    words = (2 * slots + 63) / 64;
    frame = backwards ? form.clifford() : new Tableau(form.width());
    turnsApplied = backwards ? form.turns().size() : 0;
  }

  int size() {
    return form.rotations().size();
  }

  /** The normal form's index of the rotation at a place in this direction. */
  int index(int place) {
    return backwards ? size() - 1 - place : place;
  }

  /** Moves the frame on to where it is once some rotations have run. Counts must not fall. */
  FrameChange advance(int count) {
    int place = (int) Math.min(size(), (long) count + lead);
    int wanted =
        place < size()
            ? form.rotations().get(index(place)).turnsBefore()
            : backwards ? 0 : form.turns().size();
    Pauli[] old = frame.rows();
    while (turnsApplied != wanted) {
      // Signs do not matter here, so a turn undoes itself.
      frame.append(form.turns().get(turnsApplied < wanted ? turnsApplied++ : --turnsApplied));
    }
    IntList rows = new IntList();
    for (int row = 0; row < old.length; row++) {
      if (old[row].signAgainst(frame.row(row)) == 0) {
        rows.add(row);
      }
    }
    long[][] sums = new long[rows.size()][];
    Arrays.setAll(sums, i -> asSum(frame.row(rows.get(i)), row -> old[row]));
    return new FrameChange(rows.toArray(), sums);
  }

  /** The rows of the current frame whose product a rotation is; null beyond the last rotation. */
  long @Nullable [] rotation(int place) {
    return place < size() ? asSum(form.rotations().get(index(place)).axis(), frame::row) : null;
  }

  /** A row is a factor of a Pauli exactly if the other row of its qubit anticommutes with that. */
  private long[] asSum(Pauli pauli, IntFunction<Pauli> rows) {
    long[] sum = new long[words];
    for (int row = 0; row < 2 * form.width(); row++) {
      sum[row >> 6] |= pauli.anticommutes(rows.apply(row ^ 1)) ? 1L << row : 0;
    }
    return sum;
  }
}
