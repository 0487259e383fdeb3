package dev.quell.search;

import dev.quell.plan.Candidate;
import dev.quell.plan.Problem;
import dev.quell.search.Halving.Batch;
import dev.quell.work.TrialRunner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The best few results of a search's trials, from which later trials start. {@link Halving} says
 * how many to run.
 *
 * <p>Each trial's random stream is split off before any runs, and results are merged in order, so
 * threads cannot change the outcome. The members stay as they are while trials run, so trials may
 * read them.
 */
public final class Population<M extends Population.Member> {
  /** A candidate, with whatever its search wants to remember of it. */
  public interface Member {
    Candidate candidate();
  }

  /** Runs one trial, from a start's number or from a parent. Null if it gave up. */
  @FunctionalInterface
  public interface Breeder<S, M> {
    @Nullable M run(S source, double work, SplittableRandom random);
  }

  private final Problem problem;
  private final TrialRunner runner;
  private final SplittableRandom random;
  private final int kept;
  private final BiPredicate<M, M> alike;
  private final Comparator<M> ranking;
  private final List<M> members = new ArrayList<>();

  /** It keeps {@code kept} members, and admits none that is {@code alike} to one that it has. */
  public Population(Setting setting, SplittableRandom random, int kept, BiPredicate<M, M> alike) {
    problem = setting.problem();
    runner = setting.runner();
    this.random = random;
    this.kept = kept;
    this.alike = alike;
    ranking = Comparator.comparing(Member::candidate, Candidate.ranking(problem.objective()));
  }

  public boolean isEmpty() {
    return members.isEmpty();
  }

  /** There must be a member. */
  public M best() {
    return members.get(0);
  }

  /** Best first. */
  public List<M> best(int count) {
    return members.stream().limit(count).toList();
  }

  /** Puts a member last, until the next trials have run. */
  public void add(M member) {
    members.add(member);
  }

  /** Runs trials that are numbered from 0. */
  public void start(Batch batch, Breeder<Integer, M> start) {
    List<Supplier<@Nullable M>> trials = new ArrayList<>();
    for (int number = 0; number < batch.trials(); number++) {
      trials.add(trial(start, number, batch.each()));
    }
    admit(trials);
  }

  /** Gives each of the best members a child, and more than one if members are few. */
  public void breed(Batch batch, Breeder<M, M> child) {
    List<Supplier<@Nullable M>> trials = new ArrayList<>();
    for (int i = 0; i < batch.trials() && !members.isEmpty(); i++) {
      trials.add(trial(child, members.get(i % members.size()), batch.each()));
    }
    admit(trials);
  }

  private <S> Supplier<@Nullable M> trial(Breeder<S, M> breeder, S source, double work) {
    SplittableRandom own = random.split();
    return () -> problem.stop().outOfTime() ? null : breeder.run(source, work, own);
  }

  /** Replaces each of the best few members by what a function makes of it. */
  public void improve(int count, BiFunction<M, SplittableRandom, M> improvement) {
    List<Supplier<M>> trials = new ArrayList<>();
    for (M member : best(count)) {
      SplittableRandom own = random.split();
      trials.add(() -> improvement.apply(member, own));
    }
    List<M> improved = runner.run(trials);
    members.subList(0, improved.size()).clear();
    members.addAll(0, improved);
    members.sort(ranking);
  }

  /** Runs trials that draw no random numbers, or have their own. */
  public void admit(List<Supplier<@Nullable M>> trials) {
    runner.run(trials).stream().filter(Objects::nonNull).forEachOrdered(this::addIfNew);
    members.sort(ranking);
    members.subList(Math.min(kept, members.size()), members.size()).clear();
  }

  private void addIfNew(M member) {
    if (members.stream().noneMatch(other -> alike.test(other, member))) {
      members.add(member);
    }
  }
}
