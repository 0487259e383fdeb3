package dev.quell.search.embedding;

import dev.quell.circuit.BlockGraph;
import dev.quell.device.CouplingGraph;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.plan.Layout;
import dev.quell.plan.Orders;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.polish.Polisher;
import dev.quell.polish.RouteCandidate;
import dev.quell.search.Board;
import dev.quell.search.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Looks for layouts in which the circuit needs no swap. */
public final class EmbeddingSearch implements Search {
  private final Problem problem;
  private final BlockGraph blocks;

  public EmbeddingSearch(Board board) {
    problem = board.problem();
    blocks = problem.blocks();
  }

  @Override
  public boolean suits(Board board) {
    return board.wantsPlacement();
  }

  @Override
  public List<RouteCandidate> offer(Board board) {
    int[] order = Orders.source(blocks);
    Polisher polisher = new Polisher(board.pricer());
    List<RouteCandidate> found = new ArrayList<>();
    for (int[] start : starts(board)) {
      Route route = new Route(start, order, Layout.empty(order.length));
      found.add(
          polisher.reorder(board.pricer().tidyAndPrice("embedding", route), 2, board.random()));
    }
    board.noteEmbeddings(found);
    return found;
  }

  private List<int[]> starts(Board board) {
    int[] fixed = problem.fixedStart();
    if (blocks.blockCount() == 0) {
      return List.of(Layout.empty(blocks.qubitCount()));
    }
    if (fixed != null) {
      return isEmbedding(fixed) ? List.of(fixed) : List.of();
    }
    Embedder embedder = new Embedder(problem, Footprint.of(problem), board.random().split());
    List<int[]> starts =
        new ArrayList<>(
            embedder.search(
                Embedder.steps(0.5 * board.work()), Embedder.steps(0.1 * board.work())));
    // A circuit that was routed before fits as it is, which the embedder may not find out.
    int[] asItIs = IntStream.range(0, blocks.qubitCount()).toArray();
    if (isEmbedding(asItIs)) {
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
