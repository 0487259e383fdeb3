package dev.quell.solver.highs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.jna.Pointer;
import dev.quell.solver.Model;
import dev.quell.solver.Models;
import dev.quell.solver.Mps;
import dev.quell.solver.Solver;
import dev.quell.solver.Sum;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MpsTest {
  @Test
  void highsReadsBackAModelWithTheSameOptimum(@TempDir Path folder) throws IOException {
    HighsLibrary api = HighsLibrary.load();
    int compared = 0;
    for (int seed = 0; seed < 20; seed++) {
      Model model = Models.small(new Random(seed));
      int whole = model.add(new Model.Variable(1, -7, 5, true));
      model.require(
          new Sum().plus(2, whole).plus(model.fraction(0.25)), Model.Sense.AT_LEAST, -5.5);
      Solver.Solution direct = new HighsSolver().solve(model, Solver.Settings.EXACT);
      if (direct.status() != Solver.Status.OPTIMAL) {
        continue;
      }
      StringBuilder text = new StringBuilder();
      Mps.write(model, text);
      Pointer highs = api.create();
      api.setBoolOptionValue(highs, "output_flag", 0);
      assertThat(
              api.readModel(highs, Files.writeString(folder.resolve("model.mps"), text).toString()))
          .isNotEqualTo(HighsLibrary.ERROR);
      api.run(highs);
      assertThat(api.getObjectiveValue(highs)).isCloseTo(direct.bound(), within(1e-5));
      api.destroy(highs);
      compared++;
    }
    assertThat(compared).isGreaterThan(5);
  }
}
