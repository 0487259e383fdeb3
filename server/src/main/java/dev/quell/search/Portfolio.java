package dev.quell.search;

import dev.quell.cost.Objective;
import dev.quell.plan.Candidate;
import dev.quell.plan.Headroom;
import dev.quell.plan.Problem;
import dev.quell.polish.RouteCandidate;
import dev.quell.work.Effort;
import dev.quell.work.Knob;
import dev.quell.work.TrialRunner;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Spends an effort on the searches that suit a circuit, and folds their findings together.
 *
 * <p>The searches take turns in the order given, and the best few candidates are then polished.
 * Each effort is one more pass that begins where the last one ended, so more effort never gives a
 * worse route. A search that trails far behind gets no further turn, and neither do any with swaps
 * once rewriting leads clearly.
 */
public final class Portfolio {
  public static final int FINALISTS = 4;

  /**
   * What a portfolio ends with.
   *
   * @param finalists the best route of each effort, last first, and then its best rewriting, if any
   * @param ranOutOfIdeas whether more effort has nothing to add
   */
  public record Outcome(List<Finalist> finalists, boolean ranOutOfIdeas) {}

  private final Setting setting;
  private final Problem problem;
  private final Tuning tuning;
  private final SplittableRandom random;
  private final List<Search> searches;

  /** The best value that each search with swaps has offered. */
  private final Map<Search, Double> records = new HashMap<>();

  private Standing standing = Standing.NOTHING_YET;
  private final List<Candidate> allRewritten = new ArrayList<>();

  public Portfolio(Problem problem, TrialRunner runner, long seed, List<Search.Factory> searches) {
    this.problem = problem;
    tuning = problem.tuning();
    setting = new Setting(problem, runner, seed);
    random = new SplittableRandom(seed);
    this.searches = searches.stream().map(search -> search.create(setting)).toList();
  }

  public Outcome search(Effort effort) {
    List<Finalist> finalists = new ArrayList<>();
    List<List<Candidate>> rewritings = new ArrayList<>();
    for (Effort pass : EnumSet.range(Effort.FAST, effort)) {
      // Rewriting goes first once it is level with the best route, since it may then leave swaps
      // no chance.
      boolean first =
          !finalists.isEmpty()
              && bestRewritten() <= tuning.get(Knob.PORTFOLIO_LEVEL) * value(standing.bestRoute());
      List<Candidate> rewritten = first ? rewritten(pass) : List.of();
      pass(pass, 1);
      rewritings.add(first ? rewritten : rewritten(pass));
      finalists.add(0, Finalist.route(standing.bestRoute()));
    }
    for (List<Candidate> ofOneEffort : rewritings) {
      bestOf(ofOneEffort).map(Finalist::rewriting).ifPresent(finalists::add);
    }
    boolean ranOutOfIdeas =
        problem.blocks().blockCount() == 0
            || (standing.fitsWithoutSwaps() && problem.hasFixedEnd());
    return new Outcome(finalists.stream().distinct().toList(), ranOutOfIdeas);
  }

  /** The best that beats the final route by its margin, or else the one that comes nearest. */
  private Optional<Candidate> bestOf(List<Candidate> rewritten) {
    return rewritten.stream()
        .filter(candidate -> value(candidate) < value(standing.bestRoute()))
        .min(Candidate.ranking(problem.objective()))
        .or(() -> rewritten.stream().min(Comparator.comparingDouble(this::value)));
  }

  private List<Candidate> rewritten(Effort effort) {
    Turn turn = firstTurn(effort, 1);
    SplittableRandom own = setting.ownRandom(effort.name());
    List<Candidate> found = new ArrayList<>();
    for (Search search : searches) {
      if (search.rewrites() && !problem.stop().outOfTime() && search.suits(turn)) {
        found.addAll(search.take(turn, own).candidates());
      }
    }
    double work =
        tuning.get(Knob.PORTFOLIO_SHARE_FOR_POLISH)
            * Budget.withoutRouting(problem.blocks(), effort);
    List<Candidate> polished = polished(found, work / FINALISTS, own);
    allRewritten.addAll(polished);
    return polished;
  }

  private double bestRewritten() {
    return allRewritten.stream().mapToDouble(this::value).min().orElse(Double.POSITIVE_INFINITY);
  }

  private double value(Candidate candidate) {
    return candidate.valueWithMargin(problem.objective());
  }

  /** Does a share of one effort's work with swaps, and returns what is known after it. */
  public Standing pass(Effort effort, double share) {
    boolean thorough = effort == Effort.THOROUGH;
    // Between small counts, one swap would already make those factors.
    double slack = problem.objective() == Objective.LOSS ? 0 : tuning.get(Knob.COUNTS_SLACK);
    double behindRewriting =
        tuning.get(thorough ? Knob.THOROUGH_TRAILING : Knob.PORTFOLIO_TRAILING_REWRITING);
    double toBeat = slack + bestRewritten() * behindRewriting;
    if (!standing.routes().isEmpty()
        && (problem.stop().outOfTime() || value(standing.bestRoute()) > toBeat)) {
      return standing;
    }
    double record = records.values().stream().min(Double::compare).orElse(0.0);
    double behind = tuning.get(thorough ? Knob.THOROUGH_TRAILING : Knob.PORTFOLIO_TRAILING);
    double bar = slack + Math.min(record, bestRewritten()) * behind;
    Turn turn = firstTurn(effort, share);
    for (Search search : searches) {
      if (!search.rewrites() && records.getOrDefault(search, 0.0) <= bar && search.suits(turn)) {
        Findings findings = search.take(turn, random);
        findings.candidates().forEach(found -> records.merge(search, value(found), Math::min));
        turn = after(turn, findings);
      }
    }
    standing = polished(turn);
    return standing;
  }

  private Turn firstTurn(Effort effort, double share) {
    double work = share * Budget.forPlacing(problem.blocks(), effort);
    return new Turn(effort, share, work, List.of(), standing, allRewritten);
  }

  /** The next search's turn. */
  private Turn after(Turn turn, Findings findings) {
    Standing known = turn.standing();
    List<Candidate> routes = new ArrayList<>(known.routes());
    routes.addAll(findings.candidates());
    List<RouteCandidate> embeddings = new ArrayList<>(known.embeddings());
    List<RouteCandidate> leads = new ArrayList<>(turn.leads());
    boolean fits = known.fitsWithoutSwaps();
    boolean placed = !known.wantsPlacement();
    double share = turn.share();
    double work = turn.work();
    if (findings instanceof Findings.Embeddings found) {
      embeddings.addAll(found.candidates());
      fits = !embeddings.isEmpty();
    } else if (findings instanceof Findings.Leads found) {
      leads.addAll(found.candidates());
    } else if (findings instanceof Findings.Measured measured) {
      work = measured.work();
    } else if (findings instanceof Findings.FromPart part) {
      placed = true;
      fits = part.fitsWithoutSwaps();
      share *= part.shareLeft();
    }
    Standing next = new Standing(bestFirst(routes), embeddings, fits, !fits && !placed);
    return new Turn(turn.effort(), share, work, leads, next, turn.rewritings());
  }

  private List<Candidate> bestFirst(List<Candidate> candidates) {
    return candidates.stream().sorted(Candidate.ranking(problem.objective())).toList();
  }

  /** The standing after an effort's last turn, with only the best few routes, each polished. */
  private Standing polished(Turn last) {
    Standing known = last.standing();
    double qubits = problem.blocks().activeQubits().length;
    double share =
        known.fitsWithoutSwaps()
            ? tuning.get(Knob.PORTFOLIO_SHARE_IF_IT_FITS)
                * (1 + qubits)
                / (qubits + tuning.get(Knob.PORTFOLIO_FEW_QUBITS))
            : tuning.get(Knob.PORTFOLIO_SHARE_FOR_POLISH);
    double work = share * last.work() * Headroom.share(problem, known.bestRoute().estimate());
    int count = last.effort() == Effort.FAST ? FINALISTS / 2 : FINALISTS;
    List<Candidate> best = known.routes().stream().distinct().limit(count).toList();
    List<Candidate> inTurn =
        IntStream.range(0, count).mapToObj(i -> best.get(i % best.size())).toList();
    return new Standing(
        bestFirst(polished(inTurn, work / count, random)),
        known.embeddings(),
        known.fitsWithoutSwaps(),
        known.wantsPlacement());
  }

  private List<Candidate> polished(
      List<Candidate> candidates, double each, SplittableRandom random) {
    List<Supplier<Candidate>> trials = new ArrayList<>();
    for (Candidate candidate : candidates) {
      SplittableRandom own = random.split();
      trials.add(() -> candidate.polished(problem, each, own));
    }
    return setting.runner().run(trials);
  }
}
