package dev.quell.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.circuit.Angle.Term;
import java.util.List;
import org.junit.jupiter.api.Test;

class AngleTest {
  @Test
  void aSumCollectsEachParameterAndDropsThoseThatCancel() {
    Angle first = new Angle(1, List.of(new Term(0, 0, 2), new Term(0, 1, 0.5)));
    Angle second = new Angle(0.25, List.of(new Term(0, 1, 0.5), new Term(0, 0, 3)));
    Angle.Sum sum = new Angle.Sum();
    sum.add(first, 1);
    sum.add(second, -1);
    assertThat(sum.total()).isEqualTo(new Angle(0.75, List.of(new Term(0, 0, -1))));
    sum.add(new Angle(0, List.of(new Term(0, 0, 1))), 1);
    assertThat(sum.isSymbolic()).isFalse();
    assertThat(sum.total()).isEqualTo(Angle.of(0.75));
  }
}
