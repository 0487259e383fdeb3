package dev.quell.search.beam;

import dev.quell.Samples;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Translation;
import dev.quell.placement.Annealer;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Source;
import dev.quell.plan.Timeline;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.NetworkTrial;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Region;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * The loops that a search spends its time in, for 64 qubits on a 10 by 12 grid. Each has a target,
 * as a multiple of one step of {@link #yardstick} in the same run.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class InnerLoopBenchmark {
  private static final Weights WEIGHTS = new Weights(3.85f, 0.7f, 0.7f, 0, 2.55f, 3);

  /** Half as much again as each takes, so that noise passes and a regression does not. */
  private static final Map<String, Double> TARGETS =
      Map.of(
          "swapTension",
          25.0,
          "annealingMove",
          32.0,
          "inOrderBeam",
          550.0,
          "frontierBeam",
          7e5,
          "networkBeam",
          2200.0);

  private static final int WIDTH = 32;
  private static final int MOVES = 1 << 16;

  private final Problem general =
      Samples.problem(Samples.grid(10, 12), Samples.randomCircuit(64, 1000, new Random(0)));
  private final Problem qaoa = Samples.problem(Samples.grid(10, 12), Samples.qaoa(64, 0.05, 1));
  private final int[] order = Orders.source(general.blocks());
  private final int[] qaoaOrder = Orders.source(qaoa.blocks());
  private final int[] start = IntStream.range(0, 64).toArray();
  private final Annealer annealer =
      new Annealer(qaoa, new Timeline(qaoa, qaoaOrder, 0), qaoaOrder, 1, Pins.none());
  private final Lookahead lookahead = new Lookahead(general, order, WEIGHTS);
  private final MovePrices prices =
      new MovePrices(general, new Timeline(general, order, 0), lookahead, false, 1);
  private final Moves moves = new Moves(general, lookahead, prices);
  private final BeamState state = prices.newState();
  private final Source narrow =
      new Source(cliffordAndT(new Random(0)), Translation.toCx(true), () -> {});
  private final Program program =
      Objects.requireNonNull(Program.of(narrow, StopCondition.unlimited()));
  private final Region region =
      Objects.requireNonNull(
          Region.around(
              Samples.problem(Samples.grid(3, 4), narrow.circuit()), Arrays.copyOf(start, 12)));
  private int edge;

  public InnerLoopBenchmark() {
    IntStream.of(start).forEach(qubit -> moves.place(state, qubit, qubit));
  }

  private static Circuit cliffordAndT(Random random) {
    List<Operation> gates = new ArrayList<>();
    while (gates.size() < 200) {
      int[] pair = random.ints(0, 12).distinct().limit(2).toArray();
      gates.add(Samples.gate("cx", pair));
      gates.add(Samples.gate(random.nextInt(4) == 0 ? "h" : "t", pair[1]));
    }
    return new Circuit(12, 0, gates);
  }

  public static void main(String[] args) throws RunnerException {
    Map<String, Double> nanos = new TreeMap<>();
    for (RunResult result :
        new Runner(new OptionsBuilder().include("InnerLoopBenchmark").build()).run()) {
      nanos.put(result.getPrimaryResult().getLabel(), result.getPrimaryResult().getScore());
    }
    double step = Objects.requireNonNull(nanos.get("yardstick"));
    new TreeMap<>(TARGETS)
        .forEach(
            (name, target) -> {
              double steps = Objects.requireNonNull(nanos.get(name)) / step;
              System.out.printf(
                  "%-14s %9.1f steps, target %9.1f%s%n",
                  name, steps, target, steps > target ? "  MISSED" : "");
            });
  }

  /** A multiplication and a look-up in the distances, each of which waits for the last. */
  @Benchmark
  @OperationsPerInvocation(MOVES)
  public int yardstick() {
    short[] steps = general.distances().steps;
    int at = 0;
    for (int i = 0; i < MOVES; i++) {
      at = 31 * at + steps[at & 8191] + 1;
    }
    return at;
  }

  /** Per unit of width and source operation, for each of three sets of weights. */
  @Benchmark
  @OperationsPerInvocation(3 * WIDTH * 200)
  public @Nullable List<Network> networkBeam() {
    return NetworkTrial.fewestGates(
        program,
        0,
        program.pieces().size(),
        region,
        Arrays.copyOf(start, 12),
        false,
        WIDTH,
        (progress, paid, work) -> false);
  }

  @Benchmark
  public float swapTension() {
    edge = (edge + 1) % 100;
    return prices.swapTension(state, general.graph().low(edge), general.graph().high(edge));
  }

  @Benchmark
  @OperationsPerInvocation(MOVES)
  public int[] annealingMove() {
    return annealer.place(55, 1, MOVES, new SplittableRandom(0));
  }

  /** Per unit of width and source operation. */
  @Benchmark
  @OperationsPerInvocation(WIDTH * 1000)
  public @Nullable Route inOrderBeam() {
    return new InOrderBeam(general, order, false, WEIGHTS, WIDTH).run(start, 0);
  }

  /** Per unit of width. */
  @Benchmark
  @OperationsPerInvocation(WIDTH)
  public @Nullable Route frontierBeam() {
    return new FrontierBeam(qaoa, false, WEIGHTS, WIDTH).run(start);
  }
}
