package dev.quell.pricing;

import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.circuit.Operation.Fence;
import dev.quell.cost.Estimate;
import dev.quell.cost.LossPart;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LoopsTest {
  private static final int WIDTH = 6;

  private static Estimate estimate(Device device, List<Operation> operations) {
    return new CompiledCircuit(device, new Circuit(WIDTH, 1, operations)).estimate(() -> {});
  }

  private static Operation loop(double turns, int width, List<Operation> body) {
    List<Body> bodies = List.of(new Body(0, new Circuit(WIDTH, 1, body)));
    return Operation.on(
        new ControlFlow(bodies, true, turns, false, false), IntStream.range(0, width).toArray());
  }

  /** Adds the same to both lists, with each loop written out in the second. */
  private static void addRandom(
      int width, int depth, Random random, List<Operation> rolled, List<Operation> unrolled) {
    for (int i = random.nextInt(1, 7); i > 0; i--) {
      int qubit = random.nextInt(width - 1);
      if (depth > 0 && random.nextInt(3) == 0) {
        int narrower = random.nextInt(2, width + 1);
        List<Operation> body = new ArrayList<>();
        List<Operation> turn = new ArrayList<>();
        addRandom(narrower, depth - 1, random, body, turn);
        int turns = random.nextInt(5);
        rolled.add(loop(turns, narrower, body));
        Operation barrier = Operation.on(Fence.BARRIER, IntStream.range(0, narrower).toArray());
        unrolled.add(barrier);
        turn.add(barrier);
        Collections.nCopies(turns, turn).forEach(unrolled::addAll);
      } else {
        Operation operation =
            switch (random.nextInt(6)) {
              case 0 -> gate("sx", qubit + 1);
              case 1 -> measure(qubit + 1, 0);
              case 2 -> Operation.on(new Operation.Delay(random.nextDouble(3e-6)), qubit + 1);
              default -> gate("cz", qubit, qubit + 1);
            };
        rolled.add(operation);
        unrolled.add(operation);
      }
    }
  }

  @Property(tries = 500, seed = "1")
  void aLoopCostsWhatItsTurnsDoWrittenOut(@ForAll long seed) {
    Random random = new Random(seed);
    List<Coupler> couplers =
        IntStream.range(1, WIDTH)
            .mapToObj(s -> new Coupler(s - 1, s, 0.005, random.nextDouble(1e-7, 4e-7)))
            .toList();
    List<Crosstalk> rows =
        IntStream.range(2, WIDTH).mapToObj(s -> new Crosstalk(0, 1, s, 0.01 * s)).toList();
    Device device = new Device(Collections.nCopies(WIDTH, Site.TYPICAL), couplers, rows);
    List<Operation> rolled = new ArrayList<>();
    List<Operation> unrolled = new ArrayList<>();
    addRandom(WIDTH, 3, random, rolled, unrolled);

    Estimate actual = estimate(device, rolled);
    Estimate expected = estimate(device, unrolled);
    for (LossPart part : LossPart.values()) {
      assertThat(actual.part(part)).as(part.name()).isCloseTo(expected.part(part), within(1e-9));
    }
    assertThat(actual.seconds()).isCloseTo(expected.seconds(), within(1e-12));
    assertThat(actual.gates()).isEqualTo(expected.gates());
    assertThat(actual.depth()).isEqualTo(expected.depth());
  }

  @Test
  void endlessNestingStaysFinite() {
    Operation nested = gate("cz", 0, 1);
    for (int depth = 0; depth < 100; depth++) {
      nested = loop(1e19, 3, List.of(gate("sx", 2), nested));
    }
    Estimate estimate = estimate(Samples.line(WIDTH), List.of(nested));
    assertThat(estimate.loss()).isFinite().isGreaterThan(1e12);
    assertThat(estimate.gates()).isEqualTo(Integer.MAX_VALUE);
  }
}
