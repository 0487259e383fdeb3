package dev.quell.routing;

import com.google.common.hash.Hasher;
import dev.quell.plan.Source;
import dev.quell.routing.request.Request;
import dev.quell.search.Search;
import dev.quell.search.beam.BeamSearch;
import dev.quell.search.embedding.EmbeddingSearch;
import dev.quell.search.embedding.NearEmbedding;
import dev.quell.search.fourier.FourierSearch;
import dev.quell.search.fourier.Transforms;
import dev.quell.search.gadgets.GadgetSearch;
import dev.quell.search.line.LineReversal;
import dev.quell.search.mirror.MirrorSearch;
import dev.quell.search.pauli.NetworkSearch;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.ProgramKey;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The searches of one request's portfolio, in the order of their turns. */
final class Searches {
  private static final List<Search.Factory> FOR_ONE_ROUND =
      List.of(EmbeddingSearch::new, NearEmbedding::new, LineReversal::new, BeamSearch::new);

  /** Those that keep the circuit's gates, and add swaps. */
  static final List<Search.Factory> WITH_SWAPS =
      Stream.<Search.Factory>concat(
              Stream.of(setting -> new MirrorSearch(setting, FOR_ONE_ROUND)),
              FOR_ONE_ROUND.stream())
          .toList();

  private final List<Search.Factory> all = new ArrayList<>(WITH_SWAPS);
  private final List<Program> programs = new ArrayList<>();

  Searches(Request request, Source source, StopCondition stop) {
    Program program = request.mayRewrite() ? Program.of(source, stop) : null;
    if (program != null) {
      Transforms transforms =
          program.suitsBeams()
              ? Transforms.in(program, source.unmerged(), stop::checkCancelled)
              : null;
      if (transforms != null) {
        programs.add(transforms.program());
        all.add(setting -> new FourierSearch(setting, transforms));
      }
      programs.add(program);
      all.add(setting -> new GadgetSearch(setting, program));
      if (program.suitsBeams()) {
        all.add(setting -> new NetworkSearch(setting, program));
      }
    }
  }

  List<Search.Factory> all() {
    return all;
  }

  /** Adds what they read beyond the blocks to a cache's key. */
  void digest(Hasher hasher) {
    programs.forEach(program -> ProgramKey.digest(program, hasher));
  }
}
