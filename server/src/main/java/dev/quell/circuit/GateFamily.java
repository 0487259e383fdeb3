package dev.quell.circuit;

import java.util.Set;

/** Native two-qubit gates that are equal up to one-qubit gates, and so cost the same. */
public enum GateFamily {
  /** Also cz and ecr. */
  CX,
  /** The fractional gates: a rotation by any angle about one product of two Paulis. */
  ROTATION,
  ISWAP;

  /** The standard gates that Qiskit's translator writes as one rotation, and as one iswap. */
  private static final Set<String> ONE_ROTATION =
      Set.of("rxx", "ryy", "rzz", "rzx", "cp", "crx", "cry", "crz", "csx");

  private static final Set<String> ONE_ISWAP = Set.of("iswap", "dcx");

  public static GateFamily of(String nativeGate) {
    return switch (nativeGate) {
      case "rxx", "ryy", "rzz", "rzx" -> ROTATION;
      case "iswap" -> ISWAP;
      default -> CX;
    };
  }

  /** How many a gate takes if it is translated by itself. */
  int translated(StandardGate gate) {
    return switch (this) {
      case CX -> gate.cxCount();
      case ROTATION -> ONE_ROTATION.contains(gate.name()) ? 1 : gate.cxCount();
      case ISWAP -> ONE_ISWAP.contains(gate.name()) ? 1 : perCx() * gate.cxCount();
    };
  }

  public int perCx() {
    return this == ISWAP ? 2 : 1;
  }

  /** The fewest that make a unitary. */
  int synthesised(Matrix unitary) {
    int cx = CxCount.of(unitary);
    if (this == CX || cx == 0 || cx == 3) {
      return cx;
    }
    if (this == ROTATION) {
      return cx == 1 || CxCount.isOneRotation(unitary) ? 1 : 2;
    }
    return CxCount.of(StandardGate.SWAP.times(unitary)) == 1 ? 1 : 2;
  }
}
