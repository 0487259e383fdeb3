package dev.quell.verify;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.circuit;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static dev.quell.Samples.rotation;
import static java.lang.Math.PI;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quell.Samples;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateFamily;
import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Site;
import dev.quell.plan.Derivation;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Apply;
import dev.quell.plan.Plan.BasisChange;
import dev.quell.plan.Plan.FusedSwap;
import dev.quell.plan.Plan.Step;
import dev.quell.plan.Plan.Swap;
import dev.quell.plan.Promise;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class VerifierTest {
  private static final Device LINE = Samples.line(3);
  private static final int[] IN_PLACE = {0, 1, 2};
  private static final int[] SWAPPED = {1, 0, 2};
  private static final Circuit FAR = circuit(3, gate("cx", 0, 1), gate("cx", 0, 2));
  private static final Step FIRST = new Apply(0, 0, 1);
  private static final Step SWAP = new Swap(0, 1);
  private static final Step SECOND = new Apply(1, 1, 2);

  private static ThrowingCallable verifying(Circuit circuit, int[] end, Step... steps) {
    return verifying(circuit, LINE, new Derivation(new Plan(IN_PLACE, end, List.of(steps))));
  }

  private static ThrowingCallable verifying(Circuit circuit, Device device, Derivation derivation) {
    return verifying(
        new Requirements(circuit, device, null, Translation.toCx(true), true), derivation);
  }

  private static ThrowingCallable verifying(Requirements required, Derivation derivation) {
    return () -> Verifier.verify(required, derivation, () -> {});
  }

  private static Derivation inPlace(Step... steps) {
    return new Derivation(new Plan(IN_PLACE, IN_PLACE, List.of(steps)));
  }

  private static ThrowingCallable reordering(Circuit circuit, int... order) {
    return verifying(
        circuit,
        IN_PLACE,
        IntStream.of(order)
            .mapToObj(i -> new Apply(i, circuit.operation(i).qubits()))
            .toArray(Step[]::new));
  }

  private static void assertRefused(ThrowingCallable verifying, String reason) {
    assertThatThrownBy(verifying)
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void acceptsPlainAndFusedSwaps() {
    assertThatNoException().isThrownBy(verifying(FAR, SWAPPED, FIRST, SWAP, SECOND));
    assertThatNoException()
        .isThrownBy(verifying(FAR, SWAPPED, new FusedSwap(0, Fusion.CANCEL_CX, 0, 1), SECOND));
  }

  private static Operation flow(boolean loop, boolean mayExit, Operation... body) {
    var bodies = List.of(new Operation.Body(0, circuit(3, body)));
    return Operation.on(new Operation.ControlFlow(bodies, loop, 1, mayExit, false), 0, 2);
  }

  private static Step withBody(int operation, int[] sites, Step... body) {
    return new Plan.Flow(operation, List.of(List.of(body)), sites);
  }

  @Test
  void aBodyMustKeepToItsSitesAndPutEverythingBack() {
    Circuit branch = circuit(3, flow(false, false, gate("cx", 0, 2)));
    int[] wide = {0, 2, 1};
    Step gate = new Apply(0, 1, 2);
    assertThatNoException()
        .isThrownBy(verifying(branch, IN_PLACE, withBody(0, wide, SWAP, gate, SWAP)));
    assertRefused(
        verifying(branch, IN_PLACE, withBody(0, wide, SWAP, gate)), "ends in another layout");
    assertRefused(
        verifying(branch, IN_PLACE, withBody(0, new int[] {0, 2}, SWAP, gate, SWAP)),
        "leaves its sites");
    assertRefused(verifying(branch, IN_PLACE, withBody(0, wide)), "0 never runs");
    assertRefused(verifying(branch, IN_PLACE, new Apply(0, 0, 2)), "wrong kind of step");
  }

  @Test
  void anExitMustRestoreItsLoopsLayoutAndKeepItsPlace() {
    Operation leave = flow(false, true, Operation.on(Operation.Fence.EXIT));
    Circuit loop = circuit(3, flow(true, false, gate("x", 0), leave));
    int[] wide = {0, 2, 1};
    int[] moved = {1, 2, 0};
    Step flip = new Apply(0, 0);
    Step exit = new Apply(0);
    assertThatNoException()
        .isThrownBy(
            verifying(
                loop,
                IN_PLACE,
                withBody(0, wide, flip, SWAP, withBody(1, moved, SWAP, exit), SWAP)));
    assertRefused(
        verifying(loop, IN_PLACE, withBody(0, wide, flip, SWAP, withBody(1, moved, exit), SWAP)),
        "an exit leaves");
    assertRefused(
        verifying(loop, IN_PLACE, withBody(0, wide, withBody(1, wide, exit), flip)),
        "commutes with nothing");
  }

  @Test
  void refusesMissingRepeatedAndInventedOperations() {
    assertRefused(verifying(FAR, SWAPPED, FIRST, SWAP), "1 never runs");
    assertRefused(verifying(FAR, SWAPPED, FIRST, FIRST, SWAP, SECOND), "0 runs twice");
    assertRefused(verifying(FAR, SWAPPED, FIRST, SWAP, SECOND, new Apply(2, 0)), "no operation 2");
  }

  @Test
  void refusesWrongQubitsAndMissingCouplers() {
    assertRefused(verifying(FAR, SWAPPED, new Apply(0, 1, 0), SWAP, SECOND), "wrong qubits");
    assertRefused(verifying(FAR, SWAPPED, FIRST, SECOND), "wrong qubits");
    assertRefused(verifying(FAR, IN_PLACE, FIRST, new Apply(1, 0, 2)), "no coupler [0, 2]");
    assertRefused(verifying(FAR, SWAPPED, FIRST, new Swap(0, 2)), "no coupler [0, 2]");
    assertRefused(verifying(FAR, SWAPPED, FIRST, new Swap(2, 3)), "no site 3");
  }

  @Test
  void refusesWrongLayouts() {
    assertRefused(verifying(FAR, IN_PLACE, FIRST, SWAP, SECOND), "final layout is not");
    assertRefused(verifying(FAR, new int[] {1, 1, 2}, FIRST, SWAP, SECOND), "no site of its own");
    Plan plan = new Plan(IN_PLACE, SWAPPED, List.of(FIRST, SWAP, SECOND));
    assertRefused(
        verifying(
            new Requirements(FAR, LINE, SWAPPED, Translation.toCx(true), true),
            new Derivation(plan)),
        "asked for");
  }

  @Test
  void holdsOnlyThePinnedQubitsToTheirSites() {
    Derivation plan = new Derivation(new Plan(IN_PLACE, SWAPPED, List.of(FIRST, SWAP, SECOND)));
    assertThatNoException().isThrownBy(verifying(pinning(-1, 1, -1), plan));
    assertRefused(verifying(pinning(-1, 1, 0), plan), "asked for");
    assertRefused(verifying(pinning(-1, 1), plan), "asked for");
  }

  @Test
  void holdsAPinnedExitToo() {
    Derivation plan = new Derivation(new Plan(IN_PLACE, SWAPPED, List.of(FIRST, SWAP, SECOND)));
    assertThatNoException().isThrownBy(verifying(ending(-1, 0, -1), plan));
    assertRefused(verifying(ending(-1, 1, -1), plan), "final layout is not the one that was asked");
  }

  private static Requirements ending(int... end) {
    return new Requirements(FAR, LINE, null, end, Translation.toCx(true), true, Promise.OPERATOR);
  }

  private static Requirements pinning(int... start) {
    return new Requirements(FAR, LINE, start, Translation.toCx(true), true);
  }

  @Test
  void refusesAFusionThatTheClientCannotExpand() {
    Circuit opaque = circuit(3, Operation.on(Samples.OPAQUE, 0, 1));
    Circuit symbolic = circuit(3, rotation("rzz", SYMBOL, 0, 1));
    assertRefused(
        verifying(opaque, SWAPPED, new FusedSwap(0, Fusion.CANCEL_CX, 0, 1)), "cannot be fused");
    assertRefused(
        verifying(symbolic, SWAPPED, new FusedSwap(0, Fusion.RESYNTHESIZE, 0, 1)),
        "cannot be fused");
  }

  @Test
  void acceptsReorderingByCommutation() {
    Circuit circuit =
        circuit(
            3,
            gate("cx", 0, 1),
            rotation("rz", SYMBOL, 1),
            gate("cx", 0, 1),
            gate("t", 1),
            gate("cz", 1, 2));
    assertThatNoException().isThrownBy(reordering(circuit, 3, 4, 0, 1, 2));
    assertRefused(reordering(circuit, 0, 1, 3, 4, 2), "is split");
  }

  @Test
  void refusesReorderingOfWhatDoesNotCommute() {
    assertRefused(
        reordering(circuit(3, gate("cx", 0, 1), gate("cx", 1, 2)), 1, 0), "do not commute");
    assertRefused(reordering(circuit(3, gate("h", 0), gate("t", 0)), 1, 0), "do not commute");
    for (double angle : new double[] {1e-6, SYMBOL}) {
      Circuit nearly = circuit(3, gate("cz", 0, 1), rotation("rx", angle, 1), gate("cz", 1, 2));
      assertRefused(reordering(nearly, 1, 2, 0), "do not commute");
    }
  }

  @Test
  void refusesMovingPastAMeasurementOrBarrier() {
    assertRefused(
        reordering(circuit(3, measure(0, 0), measure(2, 0)), 1, 0), "commutes with nothing");
    Circuit fenced = circuit(3, gate("cz", 0, 1), Operation.on(Operation.Fence.BARRIER, 1));
    assertRefused(reordering(fenced, 1, 0), "commutes with nothing");
  }

  @Test
  void needsTheRightBasisChangeAndItsInverse() {
    Circuit circuit = circuit(3, gate("cx", 0, 1), gate("h", 1), gate("cz", 1, 2));
    Step h = new Apply(1, 1);
    Step cz = new Apply(2, 1, 2);
    Step change = new BasisChange(PI / 2, 0, PI, 1);
    Step wrong = new BasisChange(PI, 0, PI, 1);
    assertThatNoException().isThrownBy(verifying(circuit, IN_PLACE, h, cz, change, FIRST, change));
    assertRefused(verifying(circuit, IN_PLACE, h, cz, FIRST), "do not commute");
    assertRefused(verifying(circuit, IN_PLACE, h, cz, wrong, FIRST, wrong), "do not commute");
    assertRefused(verifying(circuit, IN_PLACE, h, cz, change, FIRST, wrong), "do not commute");
    assertRefused(verifying(circuit, IN_PLACE, h, cz, change, FIRST), "never undone");
  }

  @Test
  void refusesAReorderingWhereTheOrderWasToBeKept() {
    Circuit circuit = circuit(3, gate("cz", 0, 1), gate("cz", 1, 2));
    Requirements literal =
        new Requirements(circuit, LINE, null, Translation.toCx(false).literal(), false);
    assertThatNoException().isThrownBy(verifying(literal, inPlace(FIRST, SECOND)));
    assertRefused(verifying(literal, inPlace(SECOND, FIRST)), "was to be kept");
  }

  @Test
  void refusesASiteThatIsOutOfServiceOrLacksTheInstruction() {
    Site off = new Site(0, 0, 0, 0, 0, 1, 1, false);
    Instruction measure = new Instruction("measure", List.of(new Place(new int[] {0}, 0, 0)));
    Device device =
        new Device(
            List.of(Site.TYPICAL, Site.TYPICAL, off),
            List.of(),
            List.of(),
            "cz",
            "",
            List.of(measure));
    assertThatNoException()
        .isThrownBy(verifying(circuit(3, measure(0, 0)), device, inPlace(new Apply(0, 0))));
    assertRefused(
        verifying(circuit(3, measure(1, 0)), device, inPlace(new Apply(0, 1))),
        "no measure on [1]");
    assertRefused(
        verifying(circuit(3, gate("x", 2)), device, inPlace(new Apply(0, 2))),
        "site 2 is out of service");
  }

  @Test
  void refusesASwapAfterAFinalMeasurement() {
    Circuit circuit = circuit(3, gate("cx", 0, 1), gate("cx", 0, 2), measure(1, 0));
    assertThatNoException()
        .isThrownBy(verifying(circuit, SWAPPED, FIRST, SWAP, SECOND, new Apply(2, 0)));
    assertRefused(
        verifying(circuit, SWAPPED, FIRST, new Apply(2, 1), SWAP, SECOND),
        "a swap follows operation 2");
  }

  @Test
  void aRewriteInABodyMustBeAskedForAndRight() {
    Circuit branch = circuit(3, flow(false, false, gate("id", 0), gate("x", 2)));
    int[] sites = {0, 2};
    Step nothing = new Plan.Rewrite(new int[] {0}, new int[] {0}, List.of(), Angle.ZERO, 0);
    Derivation right = inPlace(withBody(0, sites, nothing, new Apply(1, 2)));
    assertRefused(verifying(branch, LINE, right), "is rewritten");

    Translation inBodies = new Translation(true, false, GateFamily.CX, GateFamily.CX, true);
    Requirements asked = new Requirements(branch, LINE, null, inBodies, true);
    assertThatNoException().isThrownBy(verifying(asked, right));
    assertRefused(
        verifying(new Requirements(branch, LINE, null, inBodies, false), right), "did not ask");
    Step withoutX = new Plan.Rewrite(new int[] {0, 1}, sites, List.of(), Angle.ZERO, sites);
    assertRefused(verifying(asked, inPlace(withBody(0, sites, withoutX))), "another Clifford");
  }
}
