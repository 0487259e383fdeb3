package dev.quell.states;

import static dev.quell.circuit.GateRotations.X;
import static dev.quell.circuit.GateRotations.Z;

import com.google.common.primitives.Ints;
import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the sites and the tree for a GHZ state, which is the same whichever qubit is where.
 *
 * <p>Method: grow a tree greedily from each root, and anneal the best, halving their number in each
 * round. A move hangs a branch elsewhere, or cuts it off and grows as many sites anew. It has n - 1
 * gates, which is the least; the loss has no guarantee. A move takes O(n) time for each site.
 */
final class TreeAnnealer {
  private static final int FIRST_FIELD = 8;
  private static final int ROUNDS = 4;
  private static final int LARGEST_CUT = 12;
  private static final double VISITS_PER_MICROSECOND = 60;

  // The rest are in units of the best greedy tree's loss for each qubit.
  private static final double HOTTEST = 0.3;
  private static final double COLDEST = 0.02;
  private static final double NOISE = 0.6;
  private static final double MOST_PER_LEVEL = 0.15;

  private final LossModel model;
  private final CouplingGraph graph;
  private final int[] axes;
  private final SplittableRandom random;
  private final StopCondition stop;
  private double unit;

  /** The qubits agree along {@code axes}. */
  TreeAnnealer(LossModel model, int[] axes, SplittableRandom random, StopCondition stop) {
    this.model = model;
    this.axes = axes;
    this.random = random;
    this.stop = stop;
    graph = model.device().graph();
  }

  /** Null if no part of the chip is large enough. */
  @Nullable Preparation search(double microseconds) {
    double visits = microseconds * VISITS_PER_MICROSECOND / (ROUNDS + 1);
    List<SiteTree> field = greedyTrees(visits);
    if (field.isEmpty()) {
      return null;
    }
    for (int round = 0; round < ROUNDS; round++) {
      int count = Math.min(field.size(), FIRST_FIELD >> round);
      field =
          bestFirst(
              field.stream().limit(count).map(tree -> annealed(tree, visits / count)).toList());
    }
    return preparation(field.get(0));
  }

  private List<SiteTree> greedyTrees(double visits) {
    List<Integer> roots = new ArrayList<>();
    for (int[] part : graph.components()) {
      IntStream.of(part)
          .filter(site -> part.length >= axes.length && model.device().site(site).inService())
          .forEach(roots::add);
    }
    int count = (int) Math.min(roots.size(), FIRST_FIELD + 2 * visits / axes.length / axes.length);
    List<SiteTree> trees = new ArrayList<>();
    for (int i = 0; i < count && (trees.isEmpty() || !stop.outOfTime()); i++) {
      Collections.swap(roots, i, random.nextInt(i, roots.size()));
      SiteTree tree = new SiteTree(model, roots.get(i), axes.length);
      if (tree.grow(MOST_PER_LEVEL * unit * random.nextDouble(), 0, random)) {
        tree.price();
        unit = Math.min(trees.isEmpty() ? Double.MAX_VALUE : unit, tree.loss() / axes.length);
        trees.add(tree);
      }
    }
    return bestFirst(trees);
  }

  private static List<SiteTree> bestFirst(List<SiteTree> trees) {
    return trees.stream().sorted(Comparator.comparingDouble(SiteTree::loss)).toList();
  }

  private SiteTree annealed(SiteTree best, double visits) {
    SiteTree current = best.copy();
    SiteTree trial = best.copy();
    for (double spent = 0; spent < visits && !stop.outOfTime(); ) {
      int site = trial.set(current).sites()[random.nextInt(axes.length)];
      boolean moved;
      if (site == trial.parentOf(site) || random.nextBoolean()) {
        moved = trial.rewire(site, graph.neighbours(site)[random.nextInt(graph.degree(site))]);
      } else {
        int cut = trial.prune(site);
        moved =
            cut <= LARGEST_CUT
                && trial.grow(MOST_PER_LEVEL * unit * random.nextDouble(), NOISE * unit, random);
        spent += moved ? cut * axes.length : 0;
      }
      spent += moved ? 3 * axes.length : 5;
      if (moved) {
        trial.price();
        double heat = unit * HOTTEST * StrictMath.pow(COLDEST / HOTTEST, spent / visits);
        if (trial.loss() <= current.loss() - heat * StrictMath.log1p(-random.nextDouble())) {
          current.set(trial);
          best.set(current.loss() < best.loss() ? current : best);
        }
      }
    }
    return best;
  }

  private Preparation preparation(SiteTree tree) {
    tree.price();
    int[] sites = tree.sites();
    List<Link> undoing =
        IntStream.range(1, sites.length)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(qubit -> tree.joined(sites[qubit]))
                    .thenComparing(Comparator.reverseOrder()))
            .map(
                qubit -> {
                  int parent = Ints.indexOf(sites, tree.parentOf(sites[qubit]));
                  return new Link(parent, axes[parent], qubit, axes[qubit] == Z ? X : Z);
                })
            .toList();
    return new Preparation(sites, undoing, tree.loss());
  }
}
