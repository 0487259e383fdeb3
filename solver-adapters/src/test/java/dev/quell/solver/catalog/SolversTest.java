package dev.quell.solver.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.gurobi.gurobi.GRB;
import com.sun.jna.Platform;
import dev.quell.solver.Model;
import dev.quell.solver.Solver;
import dev.quell.solver.Solver.Settings;
import dev.quell.solver.SolverUnavailableException;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolversTest {
  /** The build copies the jar that has Gurobi's native code to there. */
  private static final Path WHOLE_JAR = Path.of("target/gurobi/lib/gurobi.jar");

  /** One loader for it, since each would unpack and load its own copy of the native code. */
  private static final Solver GUROBI = new GurobiLoader(WHOLE_JAR, null).load();

  private static void assertFallsBack(Solvers solvers, String reason) {
    for (int request = 0; request < 2; request++) {
      assertThatThrownBy(() -> solvers.named("gurobi"))
          .isInstanceOf(SolverUnavailableException.class)
          .hasMessageContaining(reason);
      Solver preferred = solvers.preferred();
      assertThat(preferred.name()).isEqualTo("highs");
      assertThat(preferred.warning()).startsWith("used highs, because gurobi").contains(reason);
    }
  }

  private static void assumeNoLicence() {
    Throwable refusal = catchThrowable(() -> GUROBI.solve(new Model(), Settings.EXACT));
    assumeTrue(refusal != null, "this machine has a Gurobi licence");
  }

  /** As Gurobi's installer does: a jar of classes only. */
  private static Path installJar(Path folder) throws Exception {
    Path classes = Path.of(GRB.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    return Files.copy(classes, Files.createDirectories(folder).resolve("gurobi.jar"));
  }

  private static void installLibraries(Path folder) throws IOException {
    assumeTrue(Platform.RESOURCE_PREFIX.equals("linux-x86-64"), "the test unpacks Linux's");
    Files.createDirectories(folder);
    try (FileSystem jar = FileSystems.newFileSystem(WHOLE_JAR);
        Stream<Path> files = Files.walk(jar.getPath("native"))) {
      for (Path file : files.filter(f -> f.toString().contains("/linux64/lib")).toList()) {
        Files.copy(file, folder.resolve(file.getFileName().toString()));
      }
    }
  }

  @Test
  void aRefusedSolveGoesToHighs() {
    assumeNoLicence();
    Solver highs = Solvers.from(Map.of()).named("highs");
    Solver solver = new FallbackSolver(() -> GUROBI, () -> highs);
    assertThat(List.of(solver.name(), solver.warning())).containsExactly("gurobi", "");
    Model model = new Model();
    model.binary(-2);
    model.binary(3);
    assertThat(solver.solve(model, Settings.EXACT).incumbent()).containsExactly(1, 0);
    assertThat(solver.name()).isEqualTo("highs");
    assertThat(solver.warning()).startsWith("used highs, because gurobi").contains("license");
  }

  /** Only the native code can give the licence as the reason. */
  @ParameterizedTest
  @CsvSource({"lib, lib, false", "lib, bin, false", "elsewhere, lib, true"})
  void anInstallationsNativeLibraryIsFound(
      String jarFolder, String libraryFolder, boolean namesJar, @TempDir Path home)
      throws Exception {
    assumeNoLicence();
    Path jar = installJar(home.resolve(jarFolder));
    installLibraries(home.resolve(libraryFolder));
    Map<String, String> environment =
        Map.of("GUROBI_HOME", home.toString(), "QUELL_GUROBI_JAR", namesJar ? jar.toString() : "");
    assertFallsBack(Solvers.from(environment), "license");
  }

  @Test
  void aMissingNativeLibraryIsNamedWithWhereItShouldBe(@TempDir Path home) throws Exception {
    installJar(home.resolve("lib"));
    Solvers solvers = Solvers.from(Map.of("GUROBI_HOME", home.toString()));
    assumeTrue(solvers.available().size() == 1, "Gurobi is on this machine's library path");
    assertFallsBack(solvers, "native library, which was looked for in [" + home.resolve("lib"));
  }

  @Test
  void withoutItsJarGurobiSaysWhatIsMissing(@TempDir Path folder) throws IOException {
    Path jar = folder.resolve("gurobi.jar");
    Map<String, String> environment = Map.of("QUELL_GUROBI_JAR", jar.toString());
    assertFallsBack(Solvers.from(environment), "there is no file");
    Files.writeString(jar, "not a jar");
    assertFallsBack(Solvers.from(environment), "cannot load");
  }

  @Test
  void whereGurobiIsNotSetUpHighsIsNoFallback() {
    Solvers solvers = Solvers.from(Map.of());
    assertThatThrownBy(() -> solvers.named("gurobi")).hasMessageContaining("GUROBI_HOME");
    Solver solver = solvers.preferred();
    assertThat(List.of(solver.name(), solver.warning())).containsExactly("highs", "");
  }

  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aCallerWhoWaitsForGurobiHoldsUpNobodyElse() {
    CompletableFuture<Void> waiting = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    Solvers solvers =
        new Solvers(
            () -> {
              if (first.getAndSet(false)) {
                waiting.complete(null);
                released.join();
              }
              return GUROBI;
            });
    CompletableFuture<Solver> slow = CompletableFuture.supplyAsync(solvers::preferred);
    waiting.join();
    assertThat(solvers.named("highs").name()).isEqualTo("highs");
    assertThat(solvers.available()).map(Solver::name).contains("highs");
    assertThat(slow).isNotDone();
    released.complete(null);
    assertThat(slow.join().mayFallBack()).isTrue();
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
