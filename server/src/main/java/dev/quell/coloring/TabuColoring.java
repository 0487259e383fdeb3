package dev.quell.coloring;

import dev.quell.work.StopCondition;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a colouring with a given number of colours. Failure proves nothing.
 *
 * <p>Method: TabuCol. Recolour the conflicting vertex that removes the most conflicts, and forbid
 * its old colour for a while. Vertices can join in stages, each repaired before the next joins: on
 * a lattice that grows one crystal, where a random start leaves grains that do not fit together.
 *
 * <p>Cost: O(conflicting vertices * colours + degree) for a move, and O(vertices * colours) space.
 *
 * <p>Source: Hertz and de Werra, "Using tabu search techniques for graph coloring", 1987, with the
 * tenure of Galinier and Hao, 1999.
 */
final class TabuColoring {
  private static final int NONE = -1;

  private final int[][] neighbours;
  private final int colorCount;
  private final SplittableRandom random;
  private final int[] color;

  /** At {@code vertex * colorCount + c}: how many of the vertex's neighbours have colour c. */
  private final int[] clashes;

  private final int[] tabuUntil;
  private final int[] conflicting;
  private final int[] placeInConflicting;
  private int conflictingCount;
  private int conflicts;
  private int moves;
  private long work;

  TabuColoring(int[][] neighbours, int colorCount, SplittableRandom random) {
    this.neighbours = neighbours;
    this.colorCount = colorCount;
    this.random = random;
    color = new int[neighbours.length];
    clashes = new int[neighbours.length * colorCount];
    tabuUntil = new int[clashes.length];
    conflicting = new int[neighbours.length];
    placeInConflicting = new int[neighbours.length];
    Arrays.fill(color, NONE);
    Arrays.fill(placeInConflicting, NONE);
  }

  /**
   * Adds the vertices in order, {@code stage} at a time.
   *
   * @param budget how many candidate moves may be looked at
   * @return each vertex's colour, or null
   */
  int @Nullable [] run(int[] order, int stage, long budget, StopCondition stop) {
    for (int joined = 0; joined < order.length; ) {
      for (int end = Math.min(order.length, joined + stage); joined < end; joined++) {
        recolor(order[joined], leastClashingColor(order[joined]));
      }
      for (int fewest = conflicts; conflicts > 0; fewest = Math.min(fewest, conflicts)) {
        if (work > budget || (moves % 256 == 0 && stop.outOfTime())) {
          return null;
        }
        move(fewest);
      }
    }
    return color;
  }

  private int leastClashingColor(int vertex) {
    int row = vertex * colorCount;
    int first = random.nextInt(colorCount);
    int best = first;
    for (int i = 1; i < colorCount; i++) {
      int candidate = (first + i) % colorCount;
      best = clashes[row + candidate] < clashes[row + best] ? candidate : best;
    }
    return best;
  }

  private void move(int fewestConflicts) {
    moves++;
    work += (long) conflictingCount * colorCount;
    int bestChange = Integer.MAX_VALUE;
    int best = conflicting[0] * colorCount + random.nextInt(colorCount);
    int ties = 0;
    for (int i = 0; i < conflictingCount; i++) {
      int row = conflicting[i] * colorCount;
      int current = row + color[conflicting[i]];
      int own = clashes[current];
      for (int cell = row; cell < row + colorCount; cell++) {
        int change = clashes[cell] - own;
        if (change <= bestChange
            && cell != current
            && (tabuUntil[cell] <= moves || conflicts + change < fewestConflicts)) {
          ties = change < bestChange ? 1 : ties + 1;
          bestChange = change;
          best = ties == 1 || random.nextInt(ties) == 0 ? cell : best;
        }
      }
    }
    int vertex = best / colorCount;
    int tenure = 1 + random.nextInt(10) + 6 * conflictingCount / 10;
    tabuUntil[vertex * colorCount + color[vertex]] = moves + tenure;
    work += 4L * neighbours[vertex].length;
    recolor(vertex, best % colorCount);
  }

  private void recolor(int vertex, int next) {
    int previous = color[vertex];
    int row = vertex * colorCount;
    conflicts += clashes[row + next] - (previous == NONE ? 0 : clashes[row + previous]);
    color[vertex] = next;
    for (int other : neighbours[vertex]) {
      clashes[other * colorCount + next]++;
      if (previous != NONE) {
        clashes[other * colorCount + previous]--;
      }
      if (color[other] != NONE && (color[other] == next || color[other] == previous)) {
        updateConflicting(other);
      }
    }
    updateConflicting(vertex);
  }

  private void updateConflicting(int vertex) {
    boolean isConflicting = clashes[vertex * colorCount + color[vertex]] > 0;
    int place = placeInConflicting[vertex];
    if (isConflicting && place == NONE) {
      placeInConflicting[vertex] = conflictingCount;
      conflicting[conflictingCount++] = vertex;
    } else if (!isConflicting && place != NONE) {
      int last = conflicting[--conflictingCount];
      conflicting[place] = last;
      placeInConflicting[last] = place;
      placeInConflicting[vertex] = NONE;
    }
  }
}
