package dev.quell.routing;

import dev.quell.search.Board;
import dev.quell.search.Search;
import dev.quell.search.beam.BeamSearch;
import dev.quell.search.embedding.EmbeddingSearch;
import dev.quell.search.embedding.NearEmbedding;
import dev.quell.search.mirror.MirrorSearch;
import dev.quell.search.network.LineNetwork;
import java.util.List;
import java.util.function.Function;

/** The searches of the portfolio, in the order of their turns. */
public final class Searches {
  /** Those that keep the circuit's gates, and add swaps. */
  public static final List<Function<Board, Search>> WITH_SWAPS =
      List.of(
          MirrorSearch::new,
          EmbeddingSearch::new,
          NearEmbedding::new,
          LineNetwork::new,
          BeamSearch::new);

  private Searches() {}
}
