package dev.quell.search.gadgets;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Z;
import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.pauli.Pauli;
import dev.quell.plan.Layout;
import dev.quell.plan.Route;
import dev.quell.search.gadgets.GadgetState.Trail;
import dev.quell.search.gadgets.LocalNetworks.Local;
import dev.quell.search.pauli.Move;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a run's swaps, gadgets and Clifford as one network.
 *
 * <p>A network has no gates on one slot, so a swap or a gadget may leave a token's axes under other
 * names. Those are followed here, and each later move is translated.
 */
final class Assembler {
  private final Terrain terrain;
  private final Run run;
  private final int[] entry;
  private final Layout layout;

  /** At 2t and 2t + 1, the network's names for token t's X and Z. */
  private final int[] names;

  /** Null where a move has fused into a swap. */
  private final List<@Nullable Integer> steps = new ArrayList<>();

  /** By slot: the place of its last move, and the rotations that wait for its next one. */
  private final int[] lastMove;

  private final IntList[] waiting;

  private Assembler(Terrain terrain, Run run, int[] entry) {
    this.terrain = terrain;
    this.run = run;
    this.entry = entry;
    layout = new Layout(terrain.graph, entry);
    names = IntStream.range(0, 2 * entry.length).map(row -> row % 2 == 0 ? X : Z).toArray();
    lastMove = Layout.empty(entry.length);
    waiting = IntList.array(entry.length);
  }

  static Network assemble(
      Terrain terrain,
      Run run,
      LocalNetworks networks,
      int[] entry,
      @Nullable Trail trail,
      SplittableRandom random) {
    Assembler assembler = new Assembler(terrain, run, entry);
    IntList newestFirst = new IntList();
    for (Trail at = trail; at != null; at = at.earlier()) {
      newestFirst.add(at.step());
    }
    for (int step : Route.reverse(newestFirst.toArray())) {
      if (step >= 0) {
        assembler.swap(terrain.graph.low(step), terrain.graph.high(step));
      } else {
        assembler.add(run.gadgets().all.get(~step), networks);
      }
    }
    return assembler.finish(random);
  }

  private static int named(int[] names, int token, int axis) {
    return (names[2 * token] & -(axis & 1)) ^ (names[2 * token + 1] & -(axis >> 1));
  }

  private void add(Gadget gadget, LocalNetworks networks) {
    int[] tokens = gadget.tokens();
    int[] slots = IntStream.of(tokens).map(layout::siteOf).toArray();
    if (tokens.length == 1) {
      IntStream.of(gadget.rotations()).forEach(waiting[slots[0]]::add);
      return;
    }
    Local local = networks.of(gadget, terrain.shape(tokens, layout.sites()));
    for (int step : local.network().steps()) {
      if (Move.isGate(step)) {
        int a = Move.first(step);
        int b = Move.second(step);
        runWaiting(slots[a]);
        runWaiting(slots[b]);
        lastMove[slots[a]] = lastMove[slots[b]] = steps.size();
        int sigma = named(names, tokens[a], Move.sigma(step));
        steps.add(Move.gate(slots[a], sigma, slots[b], named(names, tokens[b], Move.tau(step))));
      } else {
        waiting[slots[Move.slot(step)]].add(gadget.rotations()[Move.rotation(step)]);
      }
    }
    int[] exit = local.network().exit();
    int[] renamed = new int[2 * tokens.length];
    Arrays.setAll(renamed, row -> named(names, tokens[exit[row / 2]], local.axes()[row]));
    for (int i = 0; i < tokens.length; i++) {
      System.arraycopy(renamed, 2 * i, names, 2 * tokens[i], 2);
      layout.put(tokens[i], slots[exit[i]]);
    }
  }

  private void runWaiting(int slot) {
    IntStream.of(waiting[slot].toArray()).forEach(r -> steps.add(Move.run(r, slot)));
    waiting[slot].clear();
  }

  /**
   * C(σ, τ) C(σ', τ') C(σ, τ) is a swap for any other σ' and τ'. It takes σ to τ' and σ' to τ, and
   * back. Its first move cancels an equal one before it.
   */
  private void swap(int one, int other) {
    int move = Move.gate(one, Z, other, X);
    Integer last = lastMove[one] == NONE ? null : steps.get(lastMove[one]);
    if (last != null && lastMove[one] == lastMove[other]) {
      move = last;
      steps.set(lastMove[one], null);
    } else {
      steps.add(move);
    }
    int a = Move.first(move);
    int b = Move.second(move);
    int sigma = Move.sigma(move);
    int tau = Move.tau(move);
    int otherSigma = sigma == X ? Z : X;
    int otherTau = tau == X ? Z : X;
    steps.add(Move.gate(a, otherSigma, b, otherTau));
    steps.add(move);
    rename(layout.qubitAt(a), sigma, otherTau, otherSigma, tau);
    rename(layout.qubitAt(b), tau, otherSigma, otherTau, sigma);
    layout.exchange(a, b);
    Collections.swap(Arrays.asList(waiting), a, b);
    lastMove[a] = lastMove[b] = NONE;
  }

  private void rename(int token, int one, int oneAfter, int other, int otherAfter) {
    for (int row = 2 * token; row <= 2 * token + 1; row++) {
      int name = names[row];
      names[row] = name == one ? oneAfter : name == other ? otherAfter : oneAfter ^ otherAfter;
    }
  }

  private Network finish(SplittableRandom random) {
    IntStream.range(0, entry.length).forEach(this::runWaiting);
    int tokens = run.form().width();
    int[] exit = layout.sites().clone();
    if (run.entangles()) {
      Sweeps sweeps = new Sweeps(terrain, cliffordLeft(), random);
      IntStream.of(sweeps.moves()).forEach(steps::add);
      exit = sweeps.exit();
    } else {
      for (int token = 0; token < tokens; token++) {
        exit[token] = layout.siteOf(run.clifford().row(2 * token).nextQubit(0));
      }
    }
    int first = run.form().rotations().size() - run.lastTokens().length;
    for (int i = 0; i < run.lastTokens().length; i++) {
      steps.add(Move.run(first + i, exit[run.lastTokens()[i]]));
    }
    int[] written = steps.stream().filter(step -> step != null).mapToInt(step -> step).toArray();
    return Network.measured(entry, written, exit);
  }

  /** Each token's X and Z at the run's end, as they are on the slots now. */
  private Rows cliffordLeft() {
    Rows rows = new Rows(entry.length, 2 * entry.length);
    for (int row = 0; row < 2 * entry.length; row++) {
      if (row >= 2 * run.form().width()) {
        rows.multiply(row, layout.siteOf(row / 2), names[row]);
        continue;
      }
      Pauli pauli = run.clifford().row(row);
      for (int token = pauli.nextQubit(0); token >= 0; token = pauli.nextQubit(token + 1)) {
        rows.multiply(row, layout.siteOf(token), named(names, token, pauli.axisOn(token)));
      }
    }
    return rows;
  }
}
