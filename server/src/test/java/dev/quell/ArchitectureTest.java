package dev.quell;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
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
          "simplify",
          "spares",
          "states",
          "decoupling",
          "verify",
          "pricing",
          "signal",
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
  void everyPackageIsInALayer() {
    assertThat(CLASSES.getPackage("dev.quell").getSubpackages())
        .extracting(JavaPackage::getRelativeName)
        .filteredOn(name -> !name.equals("v1") && !name.equals("solver"))
        .containsExactlyInAnyOrderElementsOf(LAYERS);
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

  /**
   * With their nested classes. They describe circuits, devices and plans, or are plain containers
   * and arithmetic. Nothing that a search reasons with belongs here.
   */
  private static final List<String> VERIFIER_MAY_USE =
      List.of(
          "circuit.Angle",
          "circuit.Circuit",
          "circuit.IntList",
          "circuit.Matrix",
          "circuit.Node$Fusion",
          "circuit.Observable",
          "circuit.Operation",
          "circuit.StandardGate",
          "circuit.Translation",
          "device.Coupler",
          "device.CouplingGraph",
          "device.Device",
          "device.Instruction",
          "device.Site",
          "device.Timing",
          "plan.Derivation",
          "plan.Fill",
          "plan.Plan",
          "plan.Promise",
          "plan.Stage");

  @Test
  void theVerifierSharesNoAnalysisWithTheRouter() {
    classes()
        .that()
        .resideInAPackage("dev.quell.verify..")
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage("dev.quell.verify..", "java..", "org.jspecify..")
                .or(describe("are listed", ArchitectureTest::verifierMayUse)))
        .check(CLASSES);
  }

  private static boolean verifierMayUse(JavaClass used) {
    JavaClass element = used.getBaseComponentType();
    return element.isPrimitive()
        || VERIFIER_MAY_USE.stream()
            .anyMatch(name -> (element.getName() + "$").startsWith("dev.quell." + name + "$"));
  }
}
