package dev.quell.signal;

import dev.quell.circuit.Operation;
import dev.quell.cost.Exposure.Channel;
import dev.quell.device.CouplingGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns gates and noise, last first, into steps. Each run of gates on one site or one pair becomes
 * one step, since paths cannot interfere between steps but amplitudes do within one. So the
 * forecast depends little on how a compiler wrote a two-qubit gate.
 */
final class StepWriter {
  /** Noise inside a run on a pair counts half before it and half after, so it must be slight. */
  private static final double MOST_DECAY_INSIDE = 0.01;

  private static final class Block {
    final int a;
    final int b;
    final Stretch afterOnA;
    final Stretch afterOnB;
    double decay;
    double gates;
    double @Nullable [] transfer;

    /** Whether {@link #transfer} has chances, to which no amplitudes can be added. */
    boolean hasChances;

    Block(int a, int b, Stretch afterOnA, Stretch afterOnB) {
      this.a = a;
      this.b = b;
      this.afterOnA = afterOnA;
      this.afterOnB = afterOnB;
    }
  }

  private final CouplingGraph graph;
  private final Transfers transfers = new Transfers();
  private final List<Step> steps = new ArrayList<>();
  private final Stretch[] stretches;
  private final @Nullable Block[] blocks;

  StepWriter(CouplingGraph graph) {
    this.graph = graph;
    stretches = new Stretch[graph.size()];
    Arrays.setAll(stretches, Stretch::new);
    blocks = new Block[graph.size()];
  }

  /** Where a site's noise goes. */
  Stretch on(int site) {
    return stretches[site];
  }

  /** Depolarising a pair commutes with every gate on it. */
  void pairNoise(int edge, double decay, double gates) {
    Block block = blockOn(graph.low(edge), graph.high(edge));
    block.decay += decay;
    block.gates += gates;
  }

  void gate(Operation.Gate gate, int[] sites) {
    double[] transfer = transfers.of(gate, sites.length == 2 && sites[0] > sites[1]);
    if (gate.isSymbolic()) {
      mix(transfer, sites);
    } else if (sites.length == 1) {
      stretches[sites[0]].rotate(transfer);
    } else {
      Block block = blockOn(sites[0], sites[1]);
      if (block.hasChances) {
        close(block.a);
        block = blockOn(sites[0], sites[1]);
      }
      if (block.transfer != null) {
        double[] onA = stretches[block.a].rotation();
        transfer = Transfers.times(block.transfer, onA, stretches[block.b].rotation(), transfer);
        spread(block.a, block.afterOnA);
        spread(block.b, block.afterOnB);
      }
      block.transfer = transfer;
    }
  }

  /** Puts half of a site's noise inside a block on either side of it. */
  private void spread(int site, Stretch after) {
    Stretch inside = take(site);
    after.share(inside, 0.5);
    stretches[site].share(inside, 0.5);
  }

  /** An instruction of which nothing is known. */
  void scramble(int[] sites) {
    if (sites.length <= 2) {
      mix(Transfers.scrambling(sites.length == 1 ? 3 : Transfers.ON_PAIR), sites);
    } else {
      Arrays.stream(sites).forEach(this::flush);
      steps.add(new Step.Scramble(sites));
    }
  }

  private void mix(double[] chances, int[] sites) {
    if (sites.length == 1) {
      stretches[sites[0]].mix(chances);
      return;
    }
    if (blockOn(sites[0], sites[1]).transfer != null) {
      close(sites[0]);
    }
    Block block = blockOn(sites[0], sites[1]);
    block.transfer = chances;
    block.hasChances = true;
  }

  void dephase(int site) {
    flush(site);
    steps.add(new Step.Dephasing(site));
  }

  /** The site is in |0> here. */
  void start(int site) {
    close(site);
    Stretch first = take(site);
    first.writeNoise(steps);
    steps.add(new Step.Start(site, first.chances()));
  }

  /** Writes all that has been gathered for a site. */
  void flush(int site) {
    close(site);
    take(site).write(steps);
  }

  /** Those written so far. */
  List<Step> steps() {
    return steps;
  }

  private Block blockOn(int one, int other) {
    Block block = blocks[one];
    if (block != null
        && block == blocks[other]
        && stretches[one].isPlain(MOST_DECAY_INSIDE)
        && stretches[other].isPlain(MOST_DECAY_INSIDE)) {
      return block;
    }
    close(one);
    close(other);
    int a = Math.min(one, other);
    int b = Math.max(one, other);
    block = new Block(a, b, take(a), take(b));
    blocks[a] = blocks[b] = block;
    return block;
  }

  private Stretch take(int site) {
    Stretch taken = stretches[site];
    stretches[site] = new Stretch(site);
    return taken;
  }

  private void close(int site) {
    Block block = blocks[site];
    if (block == null) {
      return;
    }
    blocks[block.a] = blocks[block.b] = null;
    block.afterOnA.write(steps);
    block.afterOnB.write(steps);
    if (block.gates > 0) {
      int edge = graph.edge(block.a, block.b);
      Channel channel = new Channel(block.a, edge, block.decay, block.gates, 0, 0);
      steps.add(new Step.PairNoise(block.a, block.b, channel));
    }
    double[] transfer = block.transfer;
    if (transfer != null) {
      steps.add(
          Step.onPair(block.a, block.b, block.hasChances ? transfer : Transfers.squares(transfer)));
    }
  }
}
