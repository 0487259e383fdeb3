package dev.quell.search.beam;

import dev.quell.Samples;
import dev.quell.placement.Annealer;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.plan.Timeline;
import java.util.Random;
import java.util.SplittableRandom;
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

/** The loops that a search spends its time in, for 64 qubits on a 10 by 12 grid. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class InnerLoopBenchmark {
  private static final int WIDTH = 32;
  private static final int MOVES = 1 << 16;

  private final Problem general =
      Samples.problem(Samples.grid(10, 12), Samples.randomCircuit(64, 1000, new Random(0)));
  private final Problem qaoa = Samples.problem(Samples.grid(10, 12), Samples.qaoa(64, 0.05, 1));
  private final int[] order = Orders.source(general.blocks());
  private final int[] qaoaOrder = Orders.source(qaoa.blocks());
  private final int[] start = IntStream.range(0, 64).toArray();
  private final Annealer annealer =
      new Annealer(qaoa, new Timeline(qaoa, qaoaOrder, 0), qaoaOrder, 1);
  private final Lookahead lookahead = new Lookahead(general, order, Weights.USUAL);
  private final MovePrices prices =
      new MovePrices(general, new Timeline(general, order, 0), lookahead, false, 1);
  private final Moves moves = new Moves(general, lookahead, prices);
  private final BeamState state = prices.newState();
  private int edge;

  public InnerLoopBenchmark() {
    IntStream.of(start).forEach(qubit -> moves.place(state, qubit, qubit));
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
    return new InOrderBeam(general, order, false, Weights.USUAL, WIDTH).run(start, 0);
  }

  /** Per unit of width. */
  @Benchmark
  @OperationsPerInvocation(WIDTH)
  public @Nullable Route frontierBeam() {
    return new FrontierBeam(qaoa, false, Weights.USUAL, WIDTH).run(start);
  }
}
