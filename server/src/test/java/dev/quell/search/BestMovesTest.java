package dev.quell.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BestMovesTest {
  private record Scored(float score, long move) {}

  private static final Comparator<Scored> BEST_FIRST =
      Comparator.comparing(Scored::score).thenComparing(Scored::move);

  /** Of either sign, with many ties. */
  private static float score(Random random) {
    return random.nextInt(-20, 20) / 4f;
  }

  private static List<Scored> sorted(BestMoves moves) {
    moves.sort();
    return IntStream.range(0, moves.size())
        .mapToObj(i -> new Scored(moves.score(i), moves.move(i)))
        .toList();
  }

  @Property(tries = 200, seed = "1")
  void keepsTheBestMovesToDifferentStates(@ForAll long seed) {
    Random random = new Random(seed);
    long[] states = random.longs(40).toArray();
    long[] hashes = random.ints(random.nextInt(80), 0, 40).mapToLong(i -> states[i]).toArray();
    BestMoves moves = new BestMoves(32);
    List<Scored> expected = new ArrayList<>();
    for (int move = 0; move < hashes.length; move++) {
      expected.add(new Scored(score(random), move));
      moves.add(expected.get(move).score, move);
    }
    int wanted = random.nextInt(1, 30);
    moves.dropDuplicates(hashes);
    moves.keepBest(wanted);

    expected.sort(BEST_FIRST);
    Set<Long> seen = new HashSet<>();
    expected.removeIf(each -> !seen.add(hashes[(int) each.move]));
    assertThat(sorted(moves)).isEqualTo(expected.stream().limit(wanted).toList());
  }

  @Property(tries = 50, seed = "1")
  void keepsTheBestFewOfEachGroup(@ForAll long seed) {
    Random random = new Random(seed);
    BestMoves moves = new BestMoves(36);
    List<Scored> expected = new ArrayList<>();
    for (int group = 0; group < 12; group++) {
      List<Scored> offered =
          random
              .longs(random.nextInt(9), 0, 1L << 36)
              .mapToObj(move -> new Scored(score(random), move))
              .toList();
      moves.beginGroup();
      offered.forEach(each -> moves.addToGroup(each.score, each.move, 3));
      offered.stream().sorted(BEST_FIRST).limit(3).forEach(expected::add);
    }
    expected.sort(BEST_FIRST);
    // A move of 36 bits takes the score's last four.
    Comparator<Float> nearly = (one, other) -> Math.abs(one - other) < 1e-5 ? 0 : 1;
    assertThat(sorted(moves))
        .usingRecursiveComparison()
        .withComparatorForType(nearly, Float.class)
        .isEqualTo(expected);
  }
}
