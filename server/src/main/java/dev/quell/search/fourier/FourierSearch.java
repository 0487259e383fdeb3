package dev.quell.search.fourier;

import static dev.quell.plan.Layout.NONE;

import dev.quell.cost.Distances;
import dev.quell.placement.Embedder;
import dev.quell.placement.Footprint;
import dev.quell.placement.Tethers;
import dev.quell.plan.Candidate;
import dev.quell.plan.Layout;
import dev.quell.plan.Pins;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.search.Budget;
import dev.quell.search.Findings;
import dev.quell.search.Search;
import dev.quell.search.Setting;
import dev.quell.search.Turn;
import dev.quell.search.pauli.Network;
import dev.quell.search.pauli.NetworkBeam;
import dev.quell.search.pauli.NetworkTrial;
import dev.quell.search.pauli.Program;
import dev.quell.search.pauli.Program.Piece;
import dev.quell.search.pauli.Region;
import dev.quell.search.pauli.Rewriting;
import dev.quell.search.pauli.RewritingEnds;
import dev.quell.search.pauli.RewritingPricer;
import dev.quell.tokenswap.TokenSwapper;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs each Fourier transform of a circuit as a {@link ParityChain} on one quiet line. Pauli
 * networks do the rest: backwards from the first transform, and forwards from there on. Swaps line
 * the qubits up again for each later one.
 */
public final class FourierSearch implements Search {
  private static final String NAME = "parity_chain";

  private final Setting setting;
  private final Problem problem;
  private final Tuning tuning;
  private final Program program;
  private final Map<Integer, ParityChain> chains;
  private final int firstPiece;
  private final int[] firstTokens;
  private final int[] longest;
  private final SplittableRandom random;

  public FourierSearch(Setting setting, Transforms transforms) {
    this.setting = setting;
    problem = setting.problem();
    tuning = problem.tuning();
    program = transforms.program();
    chains = transforms.chains();
    firstPiece = Collections.min(chains.keySet());
    firstTokens = Objects.requireNonNull(chains.get(firstPiece)).tokens();
    longest =
        Collections.max(chains.values(), Comparator.comparingInt(chain -> chain.tokens().length))
            .tokens();
    random = setting.ownRandom(NAME);
  }

  @Override
  public boolean rewrites() {
    return true;
  }

  @Override
  public boolean suits(Turn turn) {
    return problem.ends().exit().isEmpty()
        && chains.values().stream()
                .mapToInt(chain -> chain.tokens().length * chain.tokens().length)
                .sum()
            < 2L * turn.standing().bestRoute().estimate().gates();
  }

  @Override
  public Findings take(Turn turn, SplittableRandom unused) {
    int others =
        IntStream.range(0, program.pieces().size())
            .filter(p -> !chains.containsKey(p))
            .map(p -> program.pieces().get(p).gates().length)
            .sum();
    double usual =
        Math.min(
            tuning.getInt(Knob.FOURIER_WIDEST),
            tuning.get(Knob.FOURIER_WIDTH_TIMES_GATES) / (1 + others));
    int width = (int) Math.max(2, Budget.scaled(usual, turn.effort()));
    int gates = turn.standing().bestRoute().estimate().gates();
    double mostWork = tuning.get(Knob.FOURIER_WORK_PER_GATE) * width * (gates + 100);
    NetworkBeam.Watch watch =
        (progress, paid, work) -> problem.stop().outOfTime() || work > mostWork;
    RewritingPricer pricer = new RewritingPricer(problem);
    List<Supplier<@Nullable Rewriting>> trials = new ArrayList<>();
    for (int[] line : lines(turn)) {
      trials.add(() -> along(line, width, watch));
      trials.add(() -> along(Route.reverse(line), width, watch));
    }
    return new Findings.Plain(
        setting.runner().run(trials).stream()
            .filter(Objects::nonNull)
            .map(rewriting -> pricer.price(NAME, rewriting))
            .sorted(Candidate.ranking(problem.objective()))
            .limit(2)
            .toList());
  }

  private List<int[]> lines(Turn turn) {
    int[] qubits = IntStream.of(longest).map(token -> program.qubits()[token]).toArray();
    Pins entry = problem.ends().entry();
    if (problem.isFixedBy(entry)) {
      int[] line = IntStream.of(qubits).map(entry::siteOf).toArray();
      int[] sorted = IntStream.of(qubits).sorted().map(entry::siteOf).toArray();
      return Stream.of(line, sorted).filter(this::isLine).limit(1).toList();
    }
    double work = Budget.withoutRouting(problem.blocks(), turn.effort());
    long steps = Embedder.steps(tuning.get(Knob.FOURIER_SHARE_FOR_LINE) * work);
    Footprint footprint = Footprint.line(problem, qubits, 1);
    // The first transform starts on the line, and other qubits start next to it.
    List<Integer> inLine = IntStream.of(firstTokens).mapToObj(t -> program.qubits()[t]).toList();
    IntUnaryOperator place =
        qubit -> inLine.contains(qubit) ? inLine.indexOf(qubit) : inLine.size() - 1;
    Tethers tethers = Tethers.loose(problem, footprint.shape(), place, place);
    return new Embedder(problem, footprint, tethers, random.split())
        .search(steps, steps).stream().limit(2).toList();
  }

  private boolean isLine(int[] sites) {
    return IntStream.range(1, sites.length)
        .allMatch(i -> problem.graph().edge(sites[i - 1], sites[i]) >= 0);
  }

  private @Nullable Rewriting along(int[] line, int width, NetworkBeam.Watch watch) {
    int[] held = held(line);
    Region region = held == null ? null : RewritingEnds.region(problem, program, held);
    if (region == null) {
      return null;
    }
    Layout slotOf = new Layout(problem.graph(), region.sites());
    int[] lineSlots = IntStream.of(line).map(slotOf::qubitAt).toArray();
    int[] at = IntStream.range(0, region.sites().length).toArray();
    List<Piece> pieces = new ArrayList<>();
    List<Network> networks = new ArrayList<>();
    int next = 0;
    for (int piece :
        IntStream.concat(
                chains.keySet().stream().mapToInt(p -> p), IntStream.of(program.pieces().size()))
            .toArray()) {
      boolean backwards = piece == firstPiece && !problem.hasFixedEnd();
      List<Network> before =
          NetworkTrial.fewestGates(program, next, piece, region, at, backwards, width, watch);
      if (before == null) {
        return null;
      }
      networks.addAll(before);
      pieces.addAll(program.pieces().subList(next, piece));
      at = before.isEmpty() ? at : before.get(before.size() - 1).exit();
      ParityChain chain = chains.get(piece);
      if (chain != null) {
        Network liningUp = liningUp(region, at, chain.tokens(), lineSlots);
        networks.addAll(List.of(liningUp, chain.network(region, liningUp.exit())));
        pieces.addAll(List.of(new Piece(new int[0], new int[0]), program.pieces().get(piece)));
        at = networks.get(networks.size() - 1).exit();
      }
      next = piece + 1;
    }
    return RewritingEnds.addTo(
        problem, region, new Rewriting(program.qubits(), pieces, networks, region.sites()));
  }

  /**
   * The site of each token: the first transform's on the line, and the others as near as they can
   * be.
   */
  private int @Nullable [] held(int[] line) {
    Pins entry = problem.ends().entry();
    if (problem.isFixedBy(entry)) {
      return IntStream.of(program.qubits()).map(entry::siteOf).toArray();
    }
    Layout layout = new Layout(problem.graph(), Layout.empty(program.qubits().length));
    int[] order =
        IntStream.concat(IntStream.of(firstTokens), IntStream.range(0, program.qubits().length))
            .distinct()
            .toArray();
    for (int i = 0; i < order.length; i++) {
      int token = order[i];
      int site = i < line.length ? line[i] : nearestFreeSite(layout, token);
      if (site == NONE) {
        return null;
      }
      layout.put(token, site);
    }
    return layout.sites();
  }

  private int nearestFreeSite(Layout layout, int token) {
    Distances distances = problem.distances();
    int[] partners =
        IntStream.of(problem.blocks().interactions().neighbours(program.qubits()[token]))
            .map(qubit -> layout.siteOf(program.tokens()[qubit]))
            .filter(site -> site != NONE)
            .toArray();
    return IntStream.of(layout.sites())
        .filter(site -> site != NONE)
        .flatMap(site -> IntStream.of(problem.graph().neighbours(site)))
        .filter(site -> layout.qubitAt(site) == NONE && !isIdleQubitsPin(site))
        .boxed()
        .min(
            Comparator.comparingDouble(
                site ->
                    IntStream.of(partners)
                        .mapToDouble(other -> distances.cost[site * distances.size + other])
                        .sum()))
        .orElse(NONE);
  }

  private boolean isIdleQubitsPin(int site) {
    Pins entry = problem.ends().entry();
    return IntStream.of(entry.qubits())
        .anyMatch(qubit -> entry.siteOf(qubit) == site && program.tokens()[qubit] == NONE);
  }

  /** Swaps that put some tokens on the line, from whichever end takes fewer. */
  private static Network liningUp(Region region, int[] at, int[] tokens, int[] line) {
    TokenSwapper swapper = RewritingEnds.swapper(region);
    int[] from = IntStream.of(tokens).map(token -> at[token]).toArray();
    int[] forwards = swapper.swaps(from, Arrays.copyOf(line, tokens.length));
    int[] reversed = swapper.swaps(from, Route.reverse(Arrays.copyOf(line, tokens.length)));
    return RewritingEnds.swaps(
        region, at, forwards.length <= reversed.length ? forwards : reversed);
  }
}
