package dev.quell.solver.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.quell.solver.SolverUnavailableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolversTest {
  private static void assertFallsBack(Solvers solvers, String reason) {
    assertThatThrownBy(() -> solvers.named("gurobi"))
        .isInstanceOf(SolverUnavailableException.class)
        .hasMessageContaining(reason);
    assertThat(solvers.preferred().name()).isEqualTo("highs");
  }

  /** The build copies Gurobi's real jar there. */
  @Test
  void withoutALicenceGurobiGivesItsOwnReason() {
    Solvers solvers = Solvers.from(Map.of("GUROBI_HOME", "target/gurobi"));
    assumeTrue(solvers.available().size() == 1, "this machine has a Gurobi licence");
    assertFallsBack(solvers, "license");
  }

  @Test
  void withoutItsJarGurobiSaysWhatIsMissing(@TempDir Path folder) throws IOException {
    Path jar = folder.resolve("gurobi.jar");
    assertFallsBack(Solvers.from(Map.of()), "GUROBI_HOME");
    assertFallsBack(Solvers.from(Map.of("QUELL_GUROBI_JAR", jar.toString())), "there is no file");
    assertFallsBack(new Solvers(Files.writeString(jar, "not a jar")), "cannot load");
  }

  @Test
  void highsIsThereForEveryPlatform() {
    for (String platform :
        new String[] {"linux-x86-64", "linux-aarch64", "darwin-x86-64", "darwin-aarch64"}) {
      String suffix = platform.startsWith("linux") ? "so" : "dylib";
      assertThat(Solvers.class.getResource("/" + platform + "/libquell-highs." + suffix))
          .as(platform)
          .isNotNull();
    }
    assertThat(Solvers.class.getResource("/win32-x86-64/quell-highs.dll")).isNotNull();
  }
}
