package dev.quell.search.gadgets;

import static dev.quell.plan.Layout.NONE;

import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A run of gates in three parts: gadgets, a Clifford, and rotations that are each on one token once
 * the Clifford has run.
 *
 * @param entangles whether the Clifford is more than a permutation and gates on one token
 * @param lastTokens the token of each of the last rotations
 */
record Run(
    NormalForm form, Gadgets gadgets, Tableau clifford, boolean entangles, int[] lastTokens) {
  /** A wider rotation is better served by a network, which does not undo its ladder. */
  private static final int WIDEST = 8;

  /** Wider ones there have grown by passing through the Clifford, as in arithmetic. */
  private static final int WIDEST_IF_ENTANGLING = 4;

  /** Null if its rotations make no gadgets. */
  static @Nullable Run of(NormalForm form, Runnable checkCancelled) {
    Tableau clifford = form.clifford();
    boolean entangles = form.entangles();
    List<Pauli> axes = form.rotations().stream().map(NormalForm.Rotation::axis).toList();
    int count = axes.size();
    while (entangles && count > 0 && onlyToken(axes.get(count - 1), clifford, form) != NONE) {
      count--;
    }
    int widest = entangles ? WIDEST_IF_ENTANGLING : WIDEST;
    Gadgets gadgets = Gadgets.of(axes.subList(0, count), form.width(), widest, checkCancelled);
    int[] lastTokens =
        axes.stream().skip(count).mapToInt(axis -> onlyToken(axis, clifford, form)).toArray();
    return gadgets == null ? null : new Run(form, gadgets, clifford, entangles, lastTokens);
  }

  /**
   * A Pauli acts on a token after the Clifford if it anticommutes with one of that token's rows.
   */
  private static int onlyToken(Pauli axis, Tableau clifford, NormalForm form) {
    int[] tokens =
        IntStream.range(0, 2 * form.width())
            .filter(row -> axis.anticommutes(clifford.row(row)))
            .map(row -> row / 2)
            .distinct()
            .limit(2)
            .toArray();
    return tokens.length == 1 ? tokens[0] : NONE;
  }

  boolean hasWideGadget() {
    return gadgets.all.stream().anyMatch(gadget -> gadget.width() > 2);
  }
}
