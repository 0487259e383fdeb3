package dev.quell;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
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
        .haveNameMatching(".*\\.(BlockGraph|Commutation|Precedence|Axis|Layout|Route|Problem)")
        .check(CLASSES);
  }
}
