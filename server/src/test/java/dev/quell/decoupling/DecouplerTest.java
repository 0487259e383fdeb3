package dev.quell.decoupling;

import static dev.quell.Samples.gate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Fence;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossPart;
import dev.quell.device.Device;
import dev.quell.device.IdleErrors;
import dev.quell.device.IdleErrors.Decoupling;
import dev.quell.device.IdleErrors.Zz;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import dev.quell.pricing.CompiledCircuit;
import dev.quell.verify.PulseProof;
import dev.quell.verify.WrongPlanException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DecouplerTest {
  private static final Timing TIMING = new Timing(1e-9, 4, 8);

  private static Device drifting(Device device, double hertz, Random random) {
    List<Zz> zz =
        device.couplers().stream()
            .map(c -> new Zz(c.low(), c.high(), hertz * random.nextDouble(-0.5, 1.5)))
            .toList();
    return device.with(new IdleErrors(zz, 3e3, Decoupling.NONE));
  }

  private static Operation delay(int nanoseconds, int site) {
    return Operation.on(new Operation.Delay(nanoseconds * 1e-9), site);
  }

  private static List<Operation> operations(
      Device device, int count, int depth, List<Integer> bodies, Random random) {
    List<Operation> operations = new ArrayList<>();
    while (operations.size() < count) {
      var coupler = device.coupler(random.nextInt(device.couplers().size()));
      int site = random.nextInt(device.size());
      operations.add(
          switch (random.nextInt(depth > 0 ? 21 : 20)) {
            case 0 -> Samples.measure(site, random.nextInt(2));
            case 1 -> Operation.on(Fence.RESET, site);
            case 2, 3 -> delay(random.nextInt(1, 3000), site);
            case 4 -> Operation.on(Fence.BARRIER, coupler.low(), coupler.high());
            case 5 -> gate("x", site);
            case 6, 7, 8, 9, 10, 11 -> gate("sx", site);
            case 20 -> controlFlow(device, depth - 1, bodies, random);
            default -> gate("cz", coupler.low(), coupler.high());
          });
    }
    return operations;
  }

  private static Operation controlFlow(
      Device device, int depth, List<Integer> bodies, Random random) {
    int id = bodies.size();
    bodies.add(id);
    Circuit body = new Circuit(device.size(), 2, operations(device, 12, depth, bodies, random));
    boolean loop = random.nextBoolean();
    var flow =
        new Operation.ControlFlow(
            List.of(new Operation.Body(id, body)), loop, loop ? 3 : 1, false, false);
    return new Operation(flow, IntStream.range(0, device.size()).toArray(), new int[] {0, 1});
  }

  private static List<Fill> fills(Device device, Circuit circuit) {
    return new Decoupler(new CompiledCircuit(device, circuit).schedule(() -> {}), TIMING)
        .fills(() -> {});
  }

  private static Estimate estimate(Device device, Circuit circuit) {
    return new CompiledCircuit(device, circuit).estimate(() -> {});
  }

  @Property(tries = 150, seed = "1")
  void pulsesAreProvedAndLowerAFreshEstimate(@ForAll long seed, @ForAll boolean dynamic) {
    Random random = new Random(seed);
    Device device = drifting(Samples.grid(2, 3), random.nextBoolean() ? 5e3 : 80e3, random);
    Circuit circuit =
        new Circuit(6, 2, operations(device, 80, dynamic ? 2 : 0, new ArrayList<>(), random));
    List<Fill> fills = fills(device, circuit);
    PulseProof.verify(circuit, device, TIMING, fills);
    Estimate before = estimate(device, circuit);
    Estimate after = estimate(device, Filled.of(circuit, fills, TIMING));
    assertThat(after.seconds()).isCloseTo(before.seconds(), within(1e-12));
    assertThat(after.loss()).isLessThanOrEqualTo(before.loss() + 1e-12);
    if (before.part(LossPart.DRIFT) > 0.1) {
      assertThat(after.part(LossPart.DRIFT)).isLessThan(0.7 * before.part(LossPart.DRIFT));
    }
  }

  @Test
  void aWholeGridThatWaitsIsDecoupled() {
    Device device = drifting(Samples.grid(4, 4), 80e3, new Random(0));
    List<Operation> operations = new ArrayList<>();
    for (int site = 0; site < 16; site++) {
      operations.addAll(List.of(gate("sx", site), delay(8000, site), gate("sx", site)));
    }
    Circuit circuit = new Circuit(16, 0, operations);
    List<Fill> fills = fills(device, circuit);
    assertThat(estimate(device, circuit).part(LossPart.DRIFT)).isGreaterThan(10);
    assertThat(estimate(device, Filled.of(circuit, fills, TIMING)).part(LossPart.DRIFT))
        .isLessThan(0.02);
    assertThat(fills.stream().mapToInt(Fill::pulses).average().orElseThrow()).isLessThan(4.5);
  }

  /** Site 0 waits 1,000 ns after operation 1, and site 1 has a delay as operation 2. */
  private static void verify(int site, int body, int position, boolean replaces, long... delays) {
    Circuit circuit =
        Samples.circuit(2, gate("sx", 0), gate("cz", 0, 1), delay(1000, 1), gate("cz", 0, 1));
    Fill fill = new Fill(site, body, position, replaces, delays, new int[0]);
    PulseProof.verify(circuit, Samples.line(2), TIMING, List.of(fill));
  }

  private static void assertRefused(String reason, Runnable verification) {
    assertThatThrownBy(verification::run)
        .isInstanceOf(WrongPlanException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void theVerifierRefusesEachWrongFill() {
    verify(0, Fill.NO_BODY, 2, false, 236, 468, 232);
    verify(1, Fill.NO_BODY, 2, true, 0, 468, 468);
    assertRefused("do not cancel", () -> verify(0, Fill.NO_BODY, 2, false, 484, 484));
    assertRefused("longer than its wait", () -> verify(0, Fill.NO_BODY, 2, false, 236, 468, 233));
    assertRefused("longer than its wait", () -> verify(1, Fill.NO_BODY, 2, true, 0, 468, 469));
    assertRefused("longer than its wait", () -> verify(0, Fill.NO_BODY, 1, false, 0, 0, 0));
    assertRefused("not aligned", () -> verify(0, Fill.NO_BODY, 2, false, 236, 469, 231));
    assertRefused("too short", () -> verify(0, Fill.NO_BODY, 2, false, 4, 468, 464));
    assertRefused("neither replaces", () -> verify(0, Fill.NO_BODY, 1, true, 0, 0, 0));
    assertRefused("neither replaces", () -> verify(0, Fill.NO_BODY, 2, true, 0, 468, 468));
    assertRefused("outside the circuit", () -> verify(0, Fill.NO_BODY, 9, false, 0, 0, 0));
    assertRefused("in no body", () -> verify(0, 3, 2, false, 236, 468, 232));
  }
}
