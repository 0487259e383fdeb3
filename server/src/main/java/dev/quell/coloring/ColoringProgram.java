package dev.quell.coloring;

import dev.quell.solver.Model;
import dev.quell.solver.Model.Sense;
import dev.quell.solver.Sum;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The integer program for the fewest colours, up to a given number.
 *
 * <p>A binary variable says that an experiment has a colour, and another that a colour beyond the
 * clique's is in use. A site's experiments have each colour at most once, which is tighter and
 * shorter than a constraint for each conflict. Colours are interchangeable, so the clique's are
 * fixed and the others are used in order.
 */
final class ColoringProgram {
  final Model model = new Model();
  private final int[][] has;

  /** The objective counts the colours beyond the clique's. */
  ColoringProgram(Interference interference, int[][] rivals, int[] clique, int colorCount) {
    has = new int[rivals.length][colorCount];
    for (int color = 0; color < clique.length; color++) {
      for (int rival : rivals[clique[color]]) {
        has[rival][color] = Sum.ABSENT;
      }
      Arrays.fill(has[clique[color]], clique.length, colorCount, Sum.ABSENT);
    }
    for (int[] row : has) {
      Arrays.setAll(row, color -> row[color] == Sum.ABSENT ? Sum.ABSENT : model.binary(0));
      Sum colors = new Sum();
      IntStream.of(row).forEach(colors::plus);
      model.require(colors, Sense.EXACTLY, 1);
    }
    int previous = Sum.ABSENT;
    for (int color = 0; color < colorCount; color++) {
      int inUse = color < clique.length ? Sum.ABSENT : model.binary(1);
      if (previous != Sum.ABSENT) {
        model.require(new Sum().plus(inUse).minus(previous), Sense.AT_MOST, 0);
      }
      previous = inUse;
      for (int[] together : interference.siteCliques()) {
        Sum sum = new Sum();
        for (int experiment : together) {
          sum.plus(has[experiment][color]);
        }
        if (!sum.isEmpty()) {
          model.require(sum.minus(inUse), Sense.AT_MOST, inUse == Sum.ABSENT ? 1 : 0);
        }
      }
    }
  }

  int[] colors(double[] values) {
    return Arrays.stream(has)
        .mapToInt(
            row ->
                IntStream.range(0, row.length)
                    .filter(color -> row[color] != Sum.ABSENT && values[row[color]] > 0.5)
                    .findFirst()
                    .orElseThrow())
        .toArray();
  }
}
