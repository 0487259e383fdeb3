package dev.quell.spares;

import java.util.ArrayList;
import java.util.List;

/**
 * One way to write many-controlled gates.
 *
 * @param chain whether products grow one qubit at a time, which lets later gates share them;
 *     otherwise they form a balanced tree, which is shallower
 * @param lastFactors how many factors the phase itself is controlled by: 2, or 3 to save a spare
 * @param spares the most to use. A gate that needs more borrows its own qubits.
 */
public record Recipe(boolean chain, int lastFactors, int spares) {
  /** Those worth pricing, if the widest gate has this many qubits. None without a needed spare. */
  public static List<Recipe> worthTrying(int widest, int available) {
    List<Recipe> recipes = new ArrayList<>();
    for (int lastFactors = 3; lastFactors >= 2; lastFactors--) {
      int needed = Math.max(0, widest - lastFactors);
      if (needed <= available) {
        recipes.add(new Recipe(true, lastFactors, needed));
        if (needed > 1) {
          recipes.add(new Recipe(false, lastFactors, needed));
        }
      } else if (available > 0) {
        recipes.add(new Recipe(true, lastFactors, available));
      }
    }
    if (widest > 4 && available > 1) {
      recipes.add(new Recipe(true, 3, 1));
    }
    return recipes;
  }
}
