package dev.quell.simplify;

import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.GateRotations;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.pauli.Pauli;
import dev.quell.pauli.Tableau;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a run of gates on one pair by gates on single qubits, or none, where what is known of
 * the pair's state leaves the run nothing more to do: a Givens rotation on 00, or a gate whose
 * control is certain. A rotation on one qubit goes if it is only a phase.
 *
 * <p>Method: walk forwards with the state's stabilisers, which are Z on each qubit at first and
 * after a reset. Each rotation or measurement keeps those that commute with it. The ones on a pair
 * give a projector, on which matrices are compared. Each gate takes a bounded number of products of
 * Paulis for each qubit.
 *
 * <p>Source: Liu, Bello and Zhou, "Relaxed Peephole Optimization", arXiv:2012.07711, does the like
 * with the states of single qubits.
 */
final class KnownPairs {
  static final String NAME = "known_pairs";

  private static final int LONGEST_RUN = 16;
  private static final double TOLERANCE = 1e-10;
  private static final Matrix ONE = Matrix.pair(Matrix.IDENTITY, Matrix.IDENTITY);
  private static final String LETTERS = "IXZY";
  private static final List<Matrix> PAULIS =
      Stream.of("id", "x", "z", "y")
          .map(name -> Steps.gate(name).action().matrix(new SplittableRandom(0)))
          .toList();

  /** A stabiliser on the pair, with an axis or 0 for each side. */
  private record Known(int sign, int first, int second) {
    Matrix projector() {
      return ONE.plus(pauli(first, second).scaled(sign, 0)).scaled(0.5, 0);
    }

    String text(int qubits) {
      String letters = "" + LETTERS.charAt(first) + LETTERS.charAt(second);
      return (sign > 0 ? "+" : "-") + letters.substring(0, qubits);
    }
  }

  private final Circuit circuit;
  private final Tableau frame;
  private final List<Plan.Step> steps = new ArrayList<>();
  private final List<List<String>> witnesses = new ArrayList<>();
  private final BitSet replaced = new BitSet();

  /**
   * For each operation, the next one on its first qubit and on its last, or a number beyond all.
   */
  private final int[][] next;

  private PauliGroup stabilisers;

  private KnownPairs(Circuit circuit) {
    this.circuit = circuit;
    frame = new Tableau(circuit.qubitCount());
    stabilisers = PauliGroup.onEachQubit(circuit, GateRotations.Z);
    next = new int[circuit.operations().size()][];
    int[] following = new int[circuit.qubitCount()];
    Arrays.fill(following, next.length);
    for (int index = next.length - 1; index >= 0; index--) {
      int[] qubits = circuit.operation(index).qubits();
      next[index] = new int[qubits.length];
      for (int i = 0; i < qubits.length; i++) {
        next[index][i] = following[qubits[i]];
        following[qubits[i]] = index;
      }
    }
  }

  /** Null if nothing can be replaced. */
  static @Nullable Stage stageFor(Circuit circuit, Runnable checkCancelled) {
    KnownPairs walk = new KnownPairs(circuit);
    for (int index = 0; index < circuit.operations().size(); index++) {
      checkCancelled.run();
      if (!walk.replaced.get(index) && !walk.replaces(index)) {
        walk.steps.add(new Plan.Apply(index, circuit.operation(index).qubits()));
        walk.pass(index);
      }
    }
    return walk.witnesses.isEmpty() ? null : new Stage.KnownPairs(walk.steps, walk.witnesses);
  }

  private void pass(int index) {
    Operation operation = circuit.operation(index);
    // While nothing is known, any frame will do.
    if (stabilisers.isTrivial() && operation.action() != Operation.Fence.RESET) {
      return;
    }
    List<Twist> twists = Twist.of(circuit, index);
    if (twists != null) {
      twists.forEach(this::pass);
    } else if (!operation.isBarrier() && !(operation.action() instanceof Operation.Delay)) {
      for (int qubit : operation.qubits()) {
        Pauli z = frame.before(qubit, GateRotations.Z);
        boolean measures = operation.action() == Operation.Fence.MEASURE;
        stabilisers = measures ? stabilisers.commutingWith(z) : stabilisers.sparing(qubit, frame);
        if (operation.action() == Operation.Fence.RESET) {
          stabilisers = stabilisers.with(z);
        }
      }
    }
  }

  private void pass(Twist twist) {
    if (!twist.joins(frame)) {
      stabilisers = stabilisers.commutingWith(twist.axisBefore(frame));
    }
  }

  private boolean replaces(int index) {
    Operation operation = circuit.operation(index);
    if (stabilisers.isTrivial() || !(operation.action() instanceof Operation.Gate)) {
      return false;
    }
    int[] qubits = operation.qubits();
    if (qubits.length == 1) {
      return dropsPhase(index);
    }
    List<Known> known = knownOn(qubits);
    if (known.isEmpty()) {
      return false;
    }
    Matrix projector = known.stream().map(Known::projector).reduce(ONE, Matrix::times);
    List<Integer> run = runFrom(index);
    List<Matrix> effects = new ArrayList<>();
    Matrix effect = projector;
    for (int each : run) {
      effect = matrix(each, qubits[0]).times(effect);
      effects.add(effect);
    }
    for (int length = run.size(); length > 0; length--) {
      List<Integer> part = run.subList(0, length);
      if (circuit.operation(part.get(length - 1)).qubits().length == 2) {
        List<Twist> instead = instead(part, effects.get(length - 1), known, projector);
        if (instead != null) {
          replace(part, instead, known);
          return true;
        }
      }
    }
    return false;
  }

  private boolean dropsPhase(int index) {
    List<Twist> twists = Twist.of(circuit, index);
    if (twists == null || twists.size() != 1 || twists.get(0).isClifford()) {
      return false;
    }
    int sign = stabilisers.sign(twists.get(0).axisBefore(frame));
    if (sign != 0) {
      replace(List.of(index), List.of(), List.of(new Known(sign, twists.get(0).onA(), 0)));
    }
    return sign != 0;
  }

  private void replace(List<Integer> run, List<Twist> instead, List<Known> known) {
    int[] qubits = circuit.operation(run.get(0)).qubits();
    List<Plan.Gate> gates =
        instead.stream()
            .map(twist -> Steps.rotation(twist.onA(), twist.angle(), twist.a()))
            .toList();
    steps.add(Steps.replacing(run.stream().mapToInt(i -> i).toArray(), gates, qubits));
    witnesses.add(known.stream().map(each -> each.text(qubits.length)).toList());
    run.forEach(replaced::set);
    instead.forEach(this::pass);
  }

  private List<Known> knownOn(int[] pair) {
    List<Known> known = new ArrayList<>(0);
    for (int both = 1; both < 16; both++) {
      int first = both & 3;
      int second = both >> 2;
      int sign =
          stabilisers.sign(
              first == 0
                  ? frame.before(pair[1], second)
                  : frame.before(pair[0], first, pair[1], second));
      if (sign != 0) {
        known.add(new Known(sign, first, second));
      }
    }
    return known;
  }

  /** The gates that follow on a gate's pair and touch no other qubit, with itself first. */
  private List<Integer> runFrom(int start) {
    int[] pair = circuit.operation(start).qubits();
    int[] waiting = next[start].clone();
    List<Integer> run = new ArrayList<>(List.of(start));
    while (run.size() < LONGEST_RUN) {
      int side = waiting[0] <= waiting[1] ? 0 : 1;
      int index = waiting[side];
      if (index == next.length
          || !(circuit.operation(index).action() instanceof Operation.Gate)
          || (next[index].length == 2 && waiting[0] != waiting[1])) {
        break;
      }
      run.add(index);
      for (int i = 0; i < next[index].length; i++) {
        waiting[circuit.operation(index).qubits()[i] == pair[0] ? 0 : 1] = next[index][i];
      }
    }
    return run;
  }

  /** On the pair that begins with {@code first}. Symbols get unrelated values. */
  private Matrix matrix(int index, int first) {
    Operation operation = circuit.operation(index);
    Matrix own = ((Operation.Gate) operation.action()).matrix(new SplittableRandom(index));
    Matrix wide = own.size() == 2 ? Matrix.pair(own, Matrix.IDENTITY) : own;
    return operation.qubits()[0] == first ? wide : wide.flipped();
  }

  /**
   * Rotations on single qubits that have a run's effect on the projector; null if none is found.
   */
  private @Nullable List<Twist> instead(
      List<Integer> run, Matrix effect, List<Known> known, Matrix projector) {
    int[] pair = circuit.operation(run.get(0)).qubits();
    // Paulis come first, since they lose no knowledge.
    for (int both = 0; both < 16; both++) {
      if (equalButForPhase(effect, pauli(both & 3, both >> 2).times(projector))) {
        List<Twist> twists = new ArrayList<>();
        add(twists, pair[0], both & 3, Math.PI);
        add(twists, pair[1], both >> 2, Math.PI);
        return twists;
      }
    }
    if (run.stream().anyMatch(i -> ((Operation.Gate) circuit.operation(i).action()).isSymbolic())) {
      return null;
    }
    for (Known certain : known) {
      if (certain.first == 0 || certain.second == 0) {
        int free = certain.first == 0 ? 0 : 1;
        Matrix whole = ONE;
        for (int index : run) {
          whole = matrix(index, pair[0]).times(whole);
        }
        Matrix onState = whole.times(certain.projector());
        Matrix gate = onState.slice(free, 0, 0).plus(onState.slice(free, 1, 1));
        Matrix wide = Matrix.pair(gate, Matrix.IDENTITY);
        if (gate.unitarityError() < TOLERANCE
            && equalButForPhase(effect, (free == 0 ? wide : wide.flipped()).times(projector))) {
          double[] euler = gate.eulerAngles();
          List<Twist> twists = new ArrayList<>();
          add(twists, pair[free], GateRotations.Z, euler[2]);
          add(twists, pair[free], GateRotations.Y, euler[0]);
          add(twists, pair[free], GateRotations.Z, euler[1]);
          return twists;
        }
      }
    }
    return null;
  }

  private static void add(List<Twist> twists, int qubit, int axis, double angle) {
    Twist twist = new Twist(qubit, axis, qubit, 0, Angle.of(angle));
    if (axis != 0 && !twist.isIdentity()) {
      twists.add(twist);
    }
  }

  private static Matrix pauli(int first, int second) {
    return Matrix.pair(PAULIS.get(first), PAULIS.get(second));
  }

  private static boolean equalButForPhase(Matrix one, Matrix other) {
    Matrix overlap = other.adjoint().times(one);
    double re = 0;
    double im = 0;
    for (int i = 0; i < 4; i++) {
      re += overlap.re(i, i);
      im += overlap.im(i, i);
    }
    double size = StrictMath.hypot(re, im);
    return size > 0.5 && other.scaled(re / size, im / size).distance(one) < TOLERANCE;
  }
}
