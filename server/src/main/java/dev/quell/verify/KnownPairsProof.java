package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Operation;
import dev.quell.plan.Plan;
import dev.quell.plan.Stage;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Proves a {@link Stage.KnownPairs}.
 *
 * <p>Method: follow the stabilisers of the zero state through the new circuit. At each rewrite the
 * stated ones must be among them, and the old gates and the new must have the same matrix, up to a
 * phase, on the states that those allow. O(operations · qubits) products of rows.
 */
final class KnownPairsProof {
  private static final double TOLERANCE = 1e-8;
  private static final Matrix ONE = Matrix.pair(Matrix.IDENTITY, Matrix.IDENTITY);

  private final Circuit input;
  private final Frame frame;
  private Span stabilisers;

  private KnownPairsProof(Circuit input) {
    this.input = input;
    frame = Frame.of(input);
    stabilisers = Span.ofEachZ(input);
  }

  static void check(Circuit input, Stage.KnownPairs stage, Runnable checkCancelled) {
    if (stage.stabilisers().size()
        != stage.steps().stream().filter(Plan.Rewrite.class::isInstance).count()) {
      throw new WrongPlanException("not every rewrite has its own stabilisers");
    }
    KnownPairsProof proof = new KnownPairsProof(input);
    History history = new History(input);
    int proved = 0;
    for (Plan.Step step : stage.steps()) {
      checkCancelled.run();
      if (step instanceof Plan.Rewrite rewrite) {
        proof.compare(rewrite, stage.stabilisers().get(proved++));
        IntStream.of(rewrite.operations()).forEach(history::add);
      } else {
        int index = StageRules.kept(step);
        history.add(index);
        if (proved < stage.stabilisers().size()) {
          proof.pass(index);
        }
      }
    }
    history.proveOrder(true, checkCancelled);
  }

  private void pass(int index) {
    Operation operation = input.operation(index);
    List<GateTable.Rotation> rotations = BoundGate.rotationsOf(input, index);
    if (rotations != null) {
      pass(rotations, operation.qubits());
      return;
    }
    stabilisers = stabilisers.untouchedBy(operation, frame);
    if (operation.action() == Operation.Fence.RESET) {
      stabilisers = stabilisers.and(frame.axis(operation.qubits(), "Z"));
    }
  }

  private void pass(List<GateTable.Rotation> rotations, int[] qubits) {
    for (GateTable.Rotation rotation : rotations) {
      Row axis = frame.absorb(qubits, rotation);
      stabilisers = axis == null ? stabilisers : stabilisers.commutingWith(axis);
    }
  }

  private void compare(Plan.Rewrite rewrite, List<String> stated) {
    int[] qubits = rewrite.sites();
    if (qubits.length < 1 || qubits.length > 2) {
      throw new WrongPlanException("a known pair cannot be " + Arrays.toString(qubits));
    }
    Matrix allowed = ONE;
    for (String stabiliser : stated) {
      allowed = allowed.times(projector(stabiliser, qubits));
    }
    Matrix before = allowed;
    for (int index : rewrite.operations()) {
      before = onPair(BoundGate.of(input, index), qubits).times(before);
    }
    Matrix after = allowed;
    for (Plan.Gate written : rewrite.gates()) {
      BoundGate gate = BoundGate.of(written);
      after = onPair(gate, qubits).times(after);
      pass(gate.rotations(), gate.sites());
    }
    if (!differByAPhase(before, after)) {
      throw new WrongPlanException(
          "a rewrite on " + Arrays.toString(qubits) + " makes another state than its source");
    }
  }

  private Matrix projector(String stabiliser, int[] qubits) {
    int sign = stabiliser.startsWith("+") ? 1 : -1;
    if (!stabiliser.matches("[+-][IXYZ]+")
        || stabiliser.length() != qubits.length + 1
        || stabilisers.sign(frame.axis(qubits, stabiliser.substring(1))) != sign) {
      throw new WrongPlanException(stabiliser + " is not known on " + Arrays.toString(qubits));
    }
    Matrix second = qubits.length == 2 ? pauli(stabiliser.charAt(2)) : Matrix.IDENTITY;
    Matrix product = Matrix.pair(pauli(stabiliser.charAt(1)), second);
    return product.scaled(sign / 2.0, 0).plus(ONE.scaled(0.5, 0));
  }

  private static Matrix pauli(char letter) {
    return switch (letter) {
      case 'X' -> Matrix.of(0, 0, 1, 0, 1, 0, 0, 0);
      case 'Y' -> Matrix.of(0, 0, 0, -1, 0, 1, 0, 0);
      case 'Z' -> Matrix.of(1, 0, 0, 0, 0, 0, -1, 0);
      default -> Matrix.IDENTITY;
    };
  }

  private static Matrix onPair(BoundGate gate, int[] pair) {
    if (!IntStream.of(gate.sites()).allMatch(q -> q == pair[0] || q == pair[pair.length - 1])) {
      throw new WrongPlanException("a rewrite replaces a gate beyond " + Arrays.toString(pair));
    }
    Matrix own = gate.matrix();
    own = own.size() == 4 ? own : Matrix.pair(own, Matrix.IDENTITY);
    return gate.sites()[0] == pair[0] ? own : own.flipped();
  }

  /** Each is scaled by the other's value where the first is largest. */
  private static boolean differByAPhase(Matrix one, Matrix other) {
    int at =
        IntStream.range(0, 16)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    i -> Math.hypot(one.re(i / 4, i % 4), one.im(i / 4, i % 4))))
            .orElseThrow();
    int row = at / 4;
    int column = at % 4;
    return one.scaled(other.re(row, column), other.im(row, column))
            .distance(other.scaled(one.re(row, column), one.im(row, column)))
        < TOLERANCE;
  }
}
