package dev.quell.circuit;

import static dev.quell.Samples.SYMBOL;
import static dev.quell.Samples.blocks;
import static dev.quell.Samples.circuit;
import static dev.quell.Samples.gate;
import static dev.quell.Samples.measure;
import static dev.quell.Samples.rotation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quell.circuit.Node.Fusion;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockGraphTest {
  private static boolean commuteOnQubitOne(boolean resynthesis, Operation... operations) {
    BlockGraph blocks =
        new BlockGraph(circuit(3, operations), Translation.toCx(resynthesis), () -> {});
    return blocks.group(0, 1) == blocks.group(blocks.nodeCount() - 1, 1);
  }

  @ParameterizedTest
  @CsvSource({"cx,1,2", "ecr,1,2", "cs,2,3", "iswap,2,1", "dcx,2,1", "swap,3,0"})
  void pricesABlockAloneAndWithASwap(String name, int alone, int withSwap) {
    Node block = blocks(circuit(2, gate(name, 1, 0))).node(0);
    assertThat(new int[] {block.gates(), block.gatesWithSwap()}).containsExactly(alone, withSwap);
  }

  @Test
  void pricesARunByItsProductOnlyWhereTheClientWillResynthesiseIt() {
    Circuit bound = circuit(2, gate("cx", 0, 1), rotation("rz", 0.3, 0), gate("cx", 0, 1));
    Circuit symbolic = circuit(2, gate("cx", 0, 1), rotation("rz", SYMBOL, 0), gate("cx", 0, 1));
    assertThat(blocks(bound).node(0).gates()).isZero();
    for (Node block :
        new Node[] {
          blocks(symbolic).node(0), new BlockGraph(bound, Translation.toCx(false), () -> {}).node(0)
        }) {
      assertThat(new int[] {block.gates(), block.gatesWithSwap()}).containsExactly(2, 3);
      assertThat(block.fusion()).isEqualTo(Fusion.CANCEL_CX);
    }
  }

  @Test
  void findsCommutationInsideARun() {
    assertThat(
            commuteOnQubitOne(
                false,
                gate("cx", 0, 1),
                rotation("rz", SYMBOL, 1),
                gate("cx", 0, 1),
                gate("t", 1),
                gate("cz", 1, 2)))
        .isTrue();
    assertThat(commuteOnQubitOne(false, gate("cx", 0, 1), gate("sx", 1), gate("cx", 2, 1)))
        .isTrue();
    assertThat(commuteOnQubitOne(true, gate("cx", 0, 1), gate("cx", 1, 2))).isFalse();
  }

  @Test
  void commutesInARotatedBasisOnlyIfThePlanMayChangeBasis() {
    Operation[] operations = {gate("cx", 0, 1), gate("h", 1), gate("cz", 1, 2)};
    assertThat(commuteOnQubitOne(true, operations)).isTrue();
    assertThat(commuteOnQubitOne(false, operations)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"1e-8", "NaN"})
  void aGateThatNearlyOrOnlySometimesCommutesEndsAGroup(double angle) {
    assertThat(
            commuteOnQubitOne(true, gate("cz", 0, 1), rotation("rx", angle, 1), gate("cz", 1, 2)))
        .isFalse();
  }

  @Test
  void aMeasurementIsInTheEndingUnlessABlockWaitsForIt() {
    BlockGraph blocks =
        blocks(circuit(3, measure(2, 0), measure(0, 0), gate("cx", 0, 1), measure(1, 1)));
    assertThat(blocks.ending()).containsExactly(3);
    assertThat(blocks.nodeCount()).isEqualTo(3);
  }

  @Test
  void mergesBlocksThatCommutationCanBringTogether() {
    BlockGraph apart =
        blocks(circuit(3, gate("cz", 0, 1), gate("cz", 1, 2), rotation("rzz", 1, 1, 0)));
    BlockGraph blocked = blocks(circuit(3, gate("cz", 0, 1), gate("swap", 1, 2), gate("cz", 1, 0)));
    assertThat(Merger.order(apart, false, () -> {})).containsExactly(1, 0, 2);
    assertThat(Merger.order(apart, true, () -> {})).containsExactly(0, 2, 1);
    assertThat(Merger.order(blocked, false, () -> {})).isNull();
  }

  @Test
  void eulerAnglesGiveBackTheGateUpToAPhase() {
    SplittableRandom random = new SplittableRandom(0);
    for (double theta : new double[] {0, 1e-12, 1e-7, 1, 2, Math.PI - 1e-9, Math.PI}) {
      Matrix gate = Matrix.u(theta, random.nextDouble(6), random.nextDouble(6)).scaled(0.6, 0.8);
      double[] angles = gate.eulerAngles();
      Matrix rest = gate.times(Matrix.u(angles[0], angles[1], angles[2]).adjoint());
      assertThat(rest.distance(Matrix.IDENTITY.scaled(rest.re(0, 0), rest.im(0, 0))))
          .isLessThan(1e-11);
    }
  }
}
