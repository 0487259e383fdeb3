package dev.quell.search.embedding;

import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.placement.Tethers;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Findings;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.work.Knob;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Looks for layouts in which the circuit needs no swap, with each pinned qubit on its site. */
public final class EmbeddingSearch implements Search {
  private final Setting setting;
  private final Problem problem;
  private final BlockGraph blocks;

  public EmbeddingSearch(Setting setting) {
    this.setting = setting;
    problem = setting.problem();
    blocks = problem.blocks();
  }

  @Override
  public boolean suits(Turn turn) {
    return turn.standing().wantsPlacement();
  }

  @Override
  public Findings take(Turn turn, SplittableRandom random) {
    int[] order = Orders.source(blocks);
    Polisher polisher = new Polisher(setting.pricer());
    List<RouteCandidate> found = new ArrayList<>();
    for (int[] start : starts(turn, random)) {
      Route route = new Route(start, order, Layout.empty(order.length));
      found.add(polisher.reorder(setting.pricer().tidyAndPrice("embedding", route), 2, random));
    }
    return new Findings.Embeddings(found);
  }

  private List<int[]> starts(Turn turn, SplittableRandom random) {
    if (blocks.blockCount() == 0) {
      return List.of(Layout.empty(blocks.qubitCount()));
    }
    Pins pins = problem.ends().withoutSwaps(blocks.qubitCount());
    if (pins == null) {
      return List.of();
    }
    if (problem.isFixedBy(pins)) {
      int[] fixed = pins.layout(blocks.qubitCount());
      return isEmbedding(fixed) ? List.of(fixed) : List.of();
    }
    Embedder embedder =
        new Embedder(problem, Footprint.of(problem), Tethers.strict(problem, pins), random.split());
    long toFind = Embedder.steps(problem.tuning().get(Knob.EMBEDDING_SHARE_TO_FIND) * turn.work());
    long toImprove =
        Embedder.steps(problem.tuning().get(Knob.EMBEDDING_SHARE_TO_IMPROVE) * turn.work());
    List<int[]> starts = new ArrayList<>(embedder.search(toFind, toImprove));
    // A circuit that was routed before fits as it is, which the embedder may not find out.
    int[] asItIs = IntStream.range(0, blocks.qubitCount()).toArray();
    if (pins.areMetBy(asItIs) && isEmbedding(asItIs)) {
      starts.add(asItIs);
    }
    return starts;
  }

  private boolean isEmbedding(int[] sites) {
    CouplingGraph pairs = blocks.interactions();
    return IntStream.range(0, pairs.edgeCount())
        .allMatch(
            pair -> problem.graph().edge(sites[pairs.low(pair)], sites[pairs.high(pair)]) >= 0);
  }
}
