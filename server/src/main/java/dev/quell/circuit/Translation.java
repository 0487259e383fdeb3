package dev.quell.circuit;

import java.util.SplittableRandom;

/**
 * What the client will do with a plan, and so what its gates will cost. The counts are those that
 * Qiskit reaches.
 *
 * @param resynthesis whether it merges each run of bound gates on one pair, and synthesises that
 * @param keepOrder whether even gates that commute must keep their order
 * @param rewritesBodies whether it can carry out a rewrite in a body, if it can at all
 * @param second the device's other two-qubit gate; {@code main} if it has none
 */
public record Translation(
    boolean resynthesis,
    boolean keepOrder,
    GateFamily main,
    GateFamily second,
    boolean rewritesBodies) {
  public Translation(boolean resynthesis, boolean keepOrder, GateFamily main, GateFamily second) {
    this(resynthesis, keepOrder, main, second, false);
  }

  public static Translation toCx(boolean resynthesis) {
    return new Translation(resynthesis, false, GateFamily.CX, GateFamily.CX);
  }

  /** Gate by gate, in the order given. */
  public Translation literal() {
    return new Translation(false, true, main, second);
  }

  /** Of a swap that is fused with nothing. */
  public int swapGates() {
    return Node.SWAP_GATES * (resynthesis ? 1 : main.perCx());
  }

  /** Of a gate whose last cx cancels the first of a swap. The two that remain equal one iswap. */
  public GateCount withCancelledCx(StandardGate gate) {
    int lastTwo = resynthesis && main == GateFamily.ISWAP ? 1 : 2 * main.perCx();
    return GateCount.of((gate.cxCount() - 1) * main.perCx() + lastTwo);
  }

  public GateCount translated(Operation.Gate gate) {
    if (!(gate instanceof Operation.Named named)) {
      return synthesised(gate.matrix(new SplittableRandom(0)));
    }
    int inMain = main.translated(named.gate());
    int inSecond = second.translated(named.gate());
    boolean direct = second == GateFamily.ROTATION && named.gate().name().startsWith("xx_");
    return inSecond < inMain || (direct && second != main)
        ? new GateCount(0, inSecond, inMain)
        : GateCount.of(inMain);
  }

  public GateCount synthesised(Matrix unitary) {
    int inMain = main.synthesised(unitary);
    if (second == main) {
      return GateCount.of(inMain);
    }
    int inSecond = second.synthesised(unitary);
    // Qiskit takes the second gate for a tie, whatever its error, but leaves a lone cx as it is.
    return inSecond < inMain || (inSecond == inMain && inMain > 1)
        ? new GateCount(0, inSecond, inMain)
        : GateCount.of(inMain);
  }
}
