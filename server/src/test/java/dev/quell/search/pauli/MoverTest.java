package dev.quell.search.pauli;

import static dev.quell.StateVector.TOLERANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.quell.Samples;
import dev.quell.StateVector;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.IntList;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.pauli.NormalForm;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Holds the rows, costs and prices that a state keeps up against those made afresh. */
class MoverTest {
  private static final int AGENDA = 12;
  private static final float DELAY = 0.8f;
  private static final NetworkWeights WEIGHTS = new NetworkWeights(0.4f, 0.6f, 0.9f, 0, DELAY, 0);

  private static String letters(int first, int second) {
    return "" + "IXZY".charAt(first) + "IXZY".charAt(second);
  }

  /** What a move makes of a Pauli, which has an axis for each slot. */
  private static void conjugate(int[] axes, int move) {
    int onFirst = axes[Move.first(move)];
    int onSecond = axes[Move.second(move)];
    axes[Move.first(move)] ^= onSecond == 0 || onSecond == Move.tau(move) ? 0 : Move.sigma(move);
    axes[Move.second(move)] ^= onFirst == 0 || onFirst == Move.sigma(move) ? 0 : Move.tau(move);
  }

  private static StateVector afterMove(StateVector state, int sigma, int tau) {
    return state
        .rotated(letters(sigma, 0), Math.PI / 2)
        .rotated(letters(0, tau), Math.PI / 2)
        .rotated(letters(sigma, tau), -Math.PI / 2);
  }

  @Test
  void theRuleForAMoveIsThatOfItsMatrix() {
    StateVector start = StateVector.random(2);
    for (int sigma = 1; sigma <= 3; sigma++) {
      for (int tau = 1; tau <= 3; tau++) {
        for (int both = 0; both < 16; both++) {
          int first = both >> 2;
          int second = both & 3;
          int[] axes = {first, second};
          conjugate(axes, Move.gate(0, sigma, 1, tau));
          StateVector expected = afterMove(start.after(letters(first, second)), sigma, tau);
          assertThat(
                  afterMove(start, sigma, tau)
                      .after(letters(axes[0], axes[1]))
                      .distanceUpToPhase(expected))
              .isLessThan(TOLERANCE);
          assertThat(Mover.togglesFirst(first, second, sigma, tau))
              .isEqualTo((first == 0) != (axes[0] == 0));
        }
      }
    }
  }

  /** The wide region has two words of frame rows, and more slots than index its table. */
  private static List<Walk> walks() {
    return List.of(
        new Walk(Samples.grid(2, 3), false, 0),
        new Walk(Samples.grid(2, 3), true, 3),
        new Walk(Samples.grid(6, 6), false, 3));
  }

  @Test
  void rowsKeysAndCostsAreRightAfterEveryMoveAndRotation() {
    for (Walk walk : walks()) {
      for (int step = 0; step < 40; step++) {
        walk.moveAtRandom();
        walk.auditRows();
        if (step % 2 == 0) {
          walk.dropOneRotation();
          walk.auditRows();
          walk.auditAgenda();
        }
      }
    }
  }

  @Test
  void thePriceOfAMoveIsTheChangeInAFreshScore() {
    float[] change = new float[16];
    for (Walk walk : walks()) {
      for (int step = 0; step < 20; step++) {
        walk.moveAtRandom();
        walk.moveAtRandom();
        walk.dropOneRotation();
        int edge = walk.random.nextInt(walk.graph.edgeCount());
        float frameWeight = step % 3 * 0.2f;
        walk.mover.price(walk.state, edge, frameWeight, change);
        double before = walk.score(walk.state, frameWeight);
        for (int move = 0; move < 9; move++) {
          int sigma = 1 + move / 3;
          int tau = 1 + move % 3;
          NetworkState child = new NetworkState(walk.region, walk.state.agenda);
          child.copy(walk.state);
          walk.mover.move(child, edge, sigma, tau);
          assertThat((double) change[4 * sigma + tau])
              .isCloseTo(walk.score(child, frameWeight) - before, within(1e-3));
        }
      }
    }
  }

  @Test
  void whatIsPaidIsTheGatesAndPulsesAndAShareOfTheTime() {
    for (Walk walk : walks()) {
      Region region = walk.region;
      double[] clocks = new double[walk.graph.size()];
      int[] axes = new int[clocks.length];
      double gates = 0;
      for (int step = 0; step < 60; step++) {
        int move = walk.moveAtRandom();
        int[] slots = {Move.first(move), Move.second(move)};
        int[] wanted = {Move.sigma(move), Move.tau(move)};
        for (int side = 0; side < 2; side++) {
          if (axes[slots[side]] != wanted[side]) {
            axes[slots[side]] = wanted[side];
            gates += region.pulseCost[slots[side]];
            clocks[slots[side]] += region.pulseTime[slots[side]];
          }
        }
        int edge = walk.graph.edge(slots[0], slots[1]);
        gates += region.gateCost[edge];
        clocks[slots[0]] = Math.max(clocks[slots[0]], clocks[slots[1]]) + region.gateTime[edge];
        clocks[slots[1]] = clocks[slots[0]];
      }
      DoubleSummaryStatistics ends = DoubleStream.of(clocks).summaryStatistics();
      assertThat((double) walk.state.horizon).isCloseTo(ends.getMax(), within(1e-3));
      assertThat((walk.state.paid - gates) / (DELAY * region.waitCost))
          .isStrictlyBetween(ends.getAverage(), ends.getMax());
    }
  }

  @Test
  void eliminationGathersARowAndThenRestoresTheFrame() {
    for (Walk walk : walks()) {
      IntStream.range(0, 60).forEach(step -> walk.moveAtRandom());
      Elimination elimination = new Elimination(walk.region, walk.mover);
      elimination.gather(walk.state, 0, 4, new BitSet(), 0, 1);
      assertThat(walk.support(walk.state, 0)).containsExactly(4);
      BitSet closed = new BitSet();
      for (int slot = 0; slot < walk.graph.size(); slot++) {
        elimination.closeOneSlot(walk.state, closed, 1);
      }
      for (int row = Agenda.ROWS; row < walk.state.keys.length; row += 2) {
        assertThat(walk.support(walk.state, row))
            .hasSize(1)
            .isEqualTo(walk.support(walk.state, row + 1));
      }
    }
  }

  /** A state that is led through a random normal form as the beam leads one, by random moves. */
  private static final class Walk {
    final Random random = new Random(0);
    final Region region;
    final CouplingGraph graph;
    final Mover mover;
    final NetworkState state;

    private final NormalForm form;
    private final boolean backwards;
    private final int lead;
    private final Goal goal;
    private final SupportCosts afresh;
    private final IntList moves = new IntList();

    Walk(Device device, boolean backwards, int lead) {
      this.backwards = backwards;
      this.lead = lead;
      int[] slots = IntStream.range(0, device.size()).toArray();
      Circuit circuit = Samples.randomGates(slots.length, 80, random);
      form =
          new NormalForm(circuit, IntStream.range(0, 80).toArray(), slots, slots.length, () -> {});
      region = Objects.requireNonNull(Region.around(Samples.problem(device, circuit), slots));
      graph = region.graph();
      afresh = new SupportCosts(graph, region.gateCost);
      mover = new Mover(region, DELAY);
      goal = new Goal(form, slots.length, backwards, lead);
      state = new NetworkState(region, new Agenda(AGENDA));
      state.start(slots);
      mover.reframe(state, goal.advance(0));
      IntStream.range(0, AGENDA).forEach(this::load);
      weigh();
    }

    private void load(int place) {
      int row = state.agenda.freeRow();
      long[] sum = Objects.requireNonNull(goal.rotation(place));
      state.agenda.add(row, place, mover.load(state, row, sum));
    }

    private void weigh() {
      state.agenda.weigh(WEIGHTS, 0.1f, new long[AGENDA], new float[AGENDA]);
      rows(state.agenda.priced).forEach(row -> state.costs[row] = mover.cost(state, row, -1));
    }

    private static IntStream rows(long mask) {
      return BitSet.valueOf(new long[] {mask}).stream();
    }

    int moveAtRandom() {
      int edge = random.nextInt(graph.edgeCount());
      int sigma = random.nextInt(1, 4);
      int tau = random.nextInt(1, 4);
      mover.move(state, edge, sigma, tau);
      int move = Move.gate(graph.low(edge), sigma, graph.high(edge), tau);
      moves.add(move);
      return move;
    }

    void dropOneRotation() {
      int[] ready = rows(state.agenda.ready).toArray();
      state.agenda.remove(ready[random.nextInt(ready.length)]);
      mover.reframe(state, goal.advance(++state.rotationsRun));
      load(state.rotationsRun + AGENDA - 1);
      weigh();
    }

    int[] support(NetworkState of, int row) {
      return IntStream.range(0, graph.size()).filter(slot -> of.axis(row, slot) != 0).toArray();
    }

    private float cost(NetworkState of, int row) {
      int[] support = support(of, row);
      return afresh.learn(0, support, support.length, new int[support.length]);
    }

    double score(NetworkState of, float frameWeight) {
      return of.paid
          + rows(of.agenda.priced).mapToDouble(row -> of.agenda.weight[row] * cost(of, row)).sum()
          + frameWeight
              * IntStream.range(Agenda.ROWS, of.keys.length).mapToDouble(r -> cost(of, r)).sum();
    }

    private NormalForm.Rotation rotation(int place) {
      return form.rotations().get(backwards ? form.rotations().size() - 1 - place : place);
    }

    void auditRows() {
      rows(state.agenda.used).forEach(row -> audit(row, rotation(state.agenda.place[row]).axis()));
      Tableau frame = new Tableau(graph.size());
      int turns = rotation(state.rotationsRun + lead).turnsBefore();
      form.turns().subList(0, turns).forEach(frame::append);
      IntStream.range(0, 2 * graph.size()).forEach(r -> audit(Agenda.ROWS + r, frame.row(r)));
    }

    /** A row must be the Pauli as it is at the walk's end of the run, taken through the moves. */
    private void audit(int row, Pauli pauli) {
      Tableau end = backwards ? form.clifford() : new Tableau(graph.size());
      int[] axes = new int[graph.size()];
      Arrays.setAll(
          axes,
          slot ->
              (pauli.anticommutes(end.row(2 * slot + 1)) ? 1 : 0)
                  | (pauli.anticommutes(end.row(2 * slot)) ? 2 : 0));
      IntStream.of(moves.toArray()).forEach(move -> conjugate(axes, move));
      assertThat(IntStream.range(0, axes.length).map(slot -> state.axis(row, slot)).toArray())
          .isEqualTo(axes);
      assertThat(state.keys[row])
          .isEqualTo(
              IntStream.of(support(state, row))
                  .mapToLong(afresh::keyOf)
                  .reduce(0, (a, b) -> a ^ b));
      if (row >= Agenda.ROWS || (state.agenda.priced >> row & 1) != 0) {
        assertThat(state.costs[row]).isEqualTo(cost(state, row));
      }
    }

    /** A rotation's level is the longest chain of anticommuting ones that must run before it. */
    void auditAgenda() {
      Agenda agenda = state.agenda;
      List<Integer> oldestFirst =
          rows(agenda.used).boxed().sorted(Comparator.comparing(row -> agenda.place[row])).toList();
      int[] level = new int[AGENDA];
      for (int i = 0; i < AGENDA; i++) {
        int row = oldestFirst.get(i);
        Pauli axis = rotation(agenda.place[row]).axis();
        for (int earlier : oldestFirst.subList(0, i)) {
          if (axis.anticommutes(rotation(agenda.place[earlier]).axis())) {
            level[row] = Math.max(level[row], level[earlier] + 1);
          }
        }
        assertThat((agenda.ready >> row & 1) != 0).isEqualTo(level[row] == 0);
        double weight =
            WEIGHTS.strength()
                * Math.pow(WEIGHTS.decay(), level[row])
                * Math.pow(WEIGHTS.fading(), i);
        assertThat((double) agenda.weight[row])
            .isCloseTo((agenda.priced >> row & 1) != 0 ? weight : 0, within(1e-5));
      }
      assertThat(agenda.ready & ~agenda.priced).isZero();
    }
  }
}
