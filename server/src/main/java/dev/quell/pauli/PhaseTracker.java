package dev.quell.pauli;

import dev.quell.circuit.GateRotations;
import dev.quell.pauli.Tableau.QuarterTurn;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the global phase that a tableau loses, by following |0...0> through quarter turns exactly.
 *
 * <p>Method: keep the state's stabilizers, one basis state that it contains, and the phase of that
 * amplitude. A quarter turn about P is (1 - iP) / √2. If some stabilizer flips the same qubits as
 * P, then P acts as its product with that one, which is diagonal. If none does, P leads out of the
 * state's basis states, and the amplitude only shrinks. The stabilizers are kept nearly in echelon
 * form, so a turn takes O(n) products of Paulis as a rule, and O(n²) at worst.
 */
public final class PhaseTracker {
  private final int width;
  private final Pauli[] stabilizers;

  /** The qubits that it flips are the ones of the basis state. */
  private Pauli basis;

  private int eighths;

  public PhaseTracker(int width) {
    this.width = width;
    stabilizers = new Pauli[width];
    Arrays.setAll(stabilizers, qubit -> Pauli.on(width, qubit, GateRotations.Z));
    basis = Pauli.on(width, 0, 0);
  }

  public void apply(QuarterTurn turn) {
    Pauli axis =
        Pauli.on(width, turn.a(), turn.onA()).times(Pauli.on(width, turn.b(), turn.onB()), 0);
    int quarters = Math.floorMod(turn.quarters() + 1, 8) - 1;
    // Four quarters are -1, and three are four less one.
    eighths += quarters >= 3 ? 4 : 0;
    quarters -= quarters >= 3 ? 4 : 0;
    if (quarters == 2) {
      eighths += 2 * axis.powerOn(basis) - 2;
      basis = basis.times(axis, 0);
      Arrays.setAll(
          stabilizers,
          i -> stabilizers[i].anticommutes(axis) ? stabilizers[i].negated() : stabilizers[i]);
    } else if (quarters != 0) {
      quarterTurn(quarters > 0 ? axis : axis.negated());
    }
  }

  private void quarterTurn(Pauli axis) {
    Pauli diagonal = withoutFlips(axis);
    if (diagonal != null) {
      // The amplitude is multiplied by (1 - i · i^k) / √2, which is 0 for k = 3.
      int k = diagonal.powerOn(basis);
      if (k == 3) {
        eighths += 2 * axis.powerOn(basis) - 2;
        basis = basis.times(axis, 0);
      } else {
        eighths += k - 1;
      }
    }
    Pauli turned = null;
    for (int i = width - 1; i >= 0; i--) {
      if (stabilizers[i].anticommutes(axis)) {
        Pauli old = stabilizers[i];
        stabilizers[i] = turned == null ? old.times(axis, 1) : old.times(turned, 0);
        turned = turned == null ? old : turned;
      }
    }
  }

  /** The axis times a stabilizer that flips the same qubits; null if there is none. */
  private @Nullable Pauli withoutFlips(Pauli axis) {
    @Nullable Pauli[] flippingFirst = new Pauli[width];
    for (int i = 0; i < width && axis.firstFlip() >= 0; i++) {
      stabilizers[i] = reduced(stabilizers[i], flippingFirst);
      if (stabilizers[i].firstFlip() >= 0) {
        flippingFirst[stabilizers[i].firstFlip()] = stabilizers[i];
      }
    }
    Pauli rest = reduced(axis, flippingFirst);
    return rest.firstFlip() < 0 ? rest : null;
  }

  private static Pauli reduced(Pauli pauli, @Nullable Pauli[] flippingFirst) {
    Pauli rest = pauli;
    for (int flip = rest.firstFlip(); flip >= 0; flip = rest.firstFlip()) {
      Pauli pivot = flippingFirst[flip];
      if (pivot == null) {
        break;
      }
      rest = rest.times(pivot, 0);
    }
    return rest;
  }

  /** Of the amplitude of |0...0>, once the turns have led back to that state. */
  public double phase() {
    if (basis.firstFlip() >= 0) {
      throw new IllegalStateException("the turns did not lead back to the zero state");
    }
    return Math.floorMod(eighths, 8) * Math.PI / 4;
  }
}
