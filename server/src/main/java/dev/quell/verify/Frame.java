package dev.quell.verify;

import dev.quell.circuit.Circuit;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The verifier's own tableau: what each site's X and Z were before some Clifford rotations. */
final class Frame {
  private static final double TOLERANCE = 1e-11;

  private final Map<Integer, Row[]> rows = new HashMap<>();

  /** The identity on all of a circuit's qubits. */
  static Frame of(Circuit circuit) {
    Frame frame = new Frame();
    for (int qubit = 0; qubit < circuit.qubitCount(); qubit++) {
      frame.put(qubit, Row.alone(qubit));
    }
    return frame;
  }

  static boolean isClifford(double angle) {
    double quarters = Math.rint(angle / (Math.PI / 2));
    return Math.abs(angle - quarters * (Math.PI / 2)) <= TOLERANCE && Math.abs(quarters) <= 1e4;
  }

  /** Whether a rotation by an angle is only a phase. */
  static boolean isWholeTurns(double angle) {
    return isClifford(angle) && quarters(angle) == 0;
  }

  private static int quarters(double angle) {
    return Math.floorMod(Math.round(angle / (Math.PI / 2)), 4);
  }

  boolean has(int site) {
    return rows.containsKey(site);
  }

  /** The rows for X and for Z. */
  Row[] get(int site) {
    return Objects.requireNonNull(rows.get(site));
  }

  void put(int site, Row[] own) {
    rows.put(site, own);
  }

  /** What a product was, which has one of the letters I, X, Y and Z for each of some sites. */
  Row axis(int[] sites, String paulis) {
    Row axis = null;
    for (int i = 0; i < sites.length; i++) {
      Row[] own = get(sites[i]);
      Row factor =
          switch (paulis.charAt(i)) {
            case 'X' -> own[0];
            case 'Y' -> own[0].times(own[1], 1);
            case 'Z' -> own[1];
            default -> null;
          };
      axis = factor == null ? axis : axis == null ? factor : axis.times(factor, 0);
    }
    return axis == null ? Row.IDENTITY : axis;
  }

  /** Appends a rotation about such a product, whose {@link #axis} is given, by a Clifford angle. */
  void turn(int[] sites, String paulis, Row axis, double angle) {
    for (int turn = quarters(angle); turn > 0; turn--) {
      for (int i = 0; i < sites.length; i++) {
        Row[] own = get(sites[i]);
        char letter = paulis.charAt(i);
        own[0] = letter == 'Y' || letter == 'Z' ? own[0].times(axis, -1) : own[0];
        own[1] = letter == 'Y' || letter == 'X' ? own[1].times(axis, -1) : own[1];
      }
    }
  }

  /** Appends a rotation if it is a Clifford, and returns null. Returns the axis of any other. */
  @Nullable Row absorb(int[] sites, GateTable.Rotation rotation) {
    Row axis = axis(sites, rotation.paulis());
    if (!isClifford(rotation.angle())) {
      return axis;
    }
    turn(sites, rotation.paulis(), axis, rotation.angle());
    return null;
  }
}
