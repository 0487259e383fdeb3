package dev.quell;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.quell");

  @Test
  void onlyRpcKnowsGrpcAndProtobuf() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.quell.rpc..", "dev.quell.v1..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.grpc..", "com.google.protobuf..", "dev.quell.v1..")
        .check(CLASSES);
  }

  @Test
  void onlyTheAdaptersKnowASolver() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.quell.solver..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "com.gurobi..", "com.sun.jna..", "..solver.highs..", "..solver.gurobi..")
        .check(CLASSES);
  }

  /** From the top down: no layer may know one above it. */
  private static final List<String> LAYERS =
      List.of(
          "cli",
          "rpc",
          "routing",
          "coloring",
          "search",
          "verify",
          "polish",
          "tokenswap",
          "placement",
          "plan",
          "work",
          "cost",
          "pauli",
          "circuit",
          "device");

  @Test
  void layersKeepTheirOrder() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage("dev.quell." + LAYERS.get(i) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              LAYERS.stream()
                  .limit(i)
                  .map(above -> "dev.quell." + above + "..")
                  .toArray(String[]::new))
          .check(CLASSES);
    }
  }

  @Test
  void thePortfolioKnowsNoSearch() {
    noClasses()
        .that()
        .resideInAPackage("dev.quell.search")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.quell.search.*")
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.quell.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theVerifierSharesNoAnalysisWithTheRouter() {
    noClasses()
        .that()
        .resideInAPackage("..verify")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            ".*\\.(BlockGraph|Commutation|Precedence|Axis|Layout|Route|Problem|Source|Reordering|Pauli|Tableau|NormalForm)")
        .check(CLASSES);
  }
}
