package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Proves that fills leave a compiled circuit's operator and timing as they were.
 *
 * <p>Method: a fill is delays and X gates with nothing between them, so an even number is the
 * identity. Each list of operations is then timed from its end, with its fills and without, and no
 * operation may have to start earlier. Linear time.
 */
public final class PulseProof {
  private final Device device;
  private final Timing timing;
  private final Map<Integer, List<Fill>> unchecked = new HashMap<>();

  private PulseProof(Device device, Timing timing) {
    this.device = device;
    this.timing = timing;
  }

  /** Throws {@link WrongPlanException} unless the fills are right. */
  public static void verify(Circuit circuit, Device device, Timing timing, List<Fill> fills) {
    PulseProof proof = new PulseProof(device, timing);
    for (Fill fill : fills) {
      proof.checkAlone(fill);
      proof.unchecked.computeIfAbsent(fill.body(), body -> new ArrayList<>()).add(fill);
    }
    proof.length(circuit, Fill.NO_BODY, IntStream.range(0, circuit.qubitCount()).toArray());
    require(proof.unchecked.isEmpty(), "a fill is in no body");
  }

  private void checkAlone(Fill fill) {
    require(fill.pulses() > 0 && fill.pulses() % 2 == 0, "the pulses of a fill do not cancel");
    require(
        device.pulse(fill.site()) != null && device.offers(Instruction.DELAY, fill.site()),
        "a fill is on a site that cannot run it");
    require(
        LongStream.of(fill.delayTicks())
            .allMatch(ticks -> ticks == 0 || ticks >= Math.max(1, timing.shortestDelay())),
        "a fill has a delay that is too short");
    require(
        fill.stretches().length == 0 || fill.stretches().length == fill.pulses() + 1,
        "a fill's stretches are not one for each delay");
  }

  /** Checks the fills of the circuit or of one body, which is on these sites. */
  private double length(Circuit circuit, int body, int[] sites) {
    List<Fill> fills = unchecked.getOrDefault(body, List.of());
    unchecked.remove(body);
    double[] seconds = circuit.operations().stream().mapToDouble(this::seconds).toArray();
    Map<Integer, List<Fill>> byPosition = new HashMap<>();
    int[] sorted = IntStream.of(sites).sorted().toArray();
    for (Fill fill : fills) {
      require(Arrays.binarySearch(sorted, fill.site()) >= 0, "a fill is outside its body's sites");
      checkPlace(circuit, fill);
      byPosition.computeIfAbsent(fill.position(), position -> new ArrayList<>()).add(fill);
    }
    double[] bare = starts(circuit, seconds, Map.of());
    double[] filled = starts(circuit, seconds, byPosition);
    double slack = timing.tickSeconds() * (0.01 + 0.002 * fills.size());
    for (int i = 0; i < bare.length; i++) {
      require(filled[i] <= bare[i] * (1 + 1e-12) + slack, "a fill is longer than its wait");
    }
    double length = bare[seconds.length];
    if (body == Fill.NO_BODY) {
      for (Fill fill : fills) {
        int at = fill.position();
        checkAlignment(
            fill, length - (fill.replacesDelay() ? bare[at] : bare[at - 1] - seconds[at - 1]));
      }
    }
    return length;
  }

  private static void checkPlace(Circuit circuit, Fill fill) {
    int index = fill.replacesDelay() ? fill.position() : fill.position() - 1;
    if (index == -1 && !fill.replacesDelay() && fill.body() != Fill.NO_BODY) {
      return;
    }
    require(index >= 0 && index < circuit.operations().size(), "a fill is outside the circuit");
    Operation beside = circuit.operation(index);
    require(
        IntStream.of(beside.qubits()).anyMatch(site -> site == fill.site())
            && (!fill.replacesDelay() || beside.action() instanceof Operation.Delay),
        "a fill neither replaces a delay of its site nor follows an operation there");
  }

  private void checkAlignment(Fill fill, double begin) {
    double ticks = begin / timing.tickSeconds();
    for (int i = 0; i < fill.pulses(); i++) {
      ticks += (double) fill.delayTicks()[i];
      require(
          Math.abs(Math.IEEEremainder(ticks, timing.alignment())) < 0.51, "a pulse is not aligned");
      ticks += (double) pulseTicks(fill);
    }
  }

  private long pulseTicks(Fill fill) {
    Place pulse = device.pulse(fill.site());
    return pulse == null ? 0 : Math.round(pulse.seconds() / timing.tickSeconds());
  }

  /** How long before the end each operation starts at the latest, and then the whole length. */
  private double[] starts(Circuit circuit, double[] seconds, Map<Integer, List<Fill>> fills) {
    double[] starts = new double[seconds.length + 1];
    double[] clock = new double[circuit.qubitCount()];
    Map<Integer, Double> readAt = new HashMap<>();
    for (int index = seconds.length; index >= 0; index--) {
      List<Fill> here = fills.getOrDefault(index, List.of());
      if (index < seconds.length && here.stream().noneMatch(Fill::replacesDelay)) {
        starts[index] = run(circuit.operation(index), seconds[index], clock, readAt);
      }
      for (Fill fill : here) {
        long ticks = LongStream.of(fill.delayTicks()).sum() + fill.pulses() * pulseTicks(fill);
        clock[fill.site()] += (double) ticks * timing.tickSeconds();
      }
    }
    starts[seconds.length] = Arrays.stream(clock).max().orElse(0);
    return starts;
  }

  private static double run(
      Operation operation, double seconds, double[] clock, Map<Integer, Double> readAt) {
    double end = 0;
    for (int site : operation.qubits()) {
      end = Math.max(end, clock[site]);
    }
    for (int clbit : operation.clbits()) {
      end = operation.writesClbits() ? Math.max(end, readAt.getOrDefault(clbit, 0.0)) : end;
    }
    for (int site : operation.qubits()) {
      clock[site] = end + seconds;
    }
    if (operation.isControlFlow() || operation.isBarrier()) {
      for (int clbit : operation.clbits()) {
        readAt.merge(clbit, end + seconds, Math::max);
      }
    }
    return end + seconds;
  }

  private double seconds(Operation operation) {
    int[] on = operation.qubits();
    if (operation.action() instanceof ControlFlow flow) {
      double turn = 0;
      for (Body body : flow.bodies()) {
        turn += length(body.circuit(), body.id(), on);
      }
      return flow.runs() * turn;
    }
    if (operation.action() instanceof Operation.Delay delay) {
      return delay.seconds();
    }
    Instruction listed = device.instruction(operation.instruction());
    Place place = listed == null ? null : listed.at(on);
    if (place != null) {
      return place.seconds();
    }
    if (operation.action() instanceof Operation.Gate gate) {
      return on.length == 2
          ? device.coupler(device.graph().edge(on[0], on[1])).seconds()
          : gate.needsPulse() ? device.site(on[0]).gateSeconds() : 0;
    }
    if (operation.action() == Operation.Fence.MEASURE) {
      return device.site(on[0]).readoutSeconds();
    }
    return operation.action() == Operation.Fence.RESET ? device.site(on[0]).resetSeconds() : 0;
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new WrongPlanException(otherwise);
    }
  }
}
