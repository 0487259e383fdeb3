package dev.quell.coloring;

import dev.quell.device.CouplingGraph;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Which experiments cannot run together. Each occupies its driven sites and their neighbours, and
 * two interfere if they would occupy one site.
 *
 * <p>The experiments on one site form a clique, and these cliques cover every conflict.
 */
public final class Interference {
  private final int[][] occupied;
  private final int[][] onSite;

  public Interference(CouplingGraph chip, List<int[]> drives) {
    occupied = new int[drives.size()][];
    int[] counts = new int[chip.size()];
    for (int experiment = 0; experiment < occupied.length; experiment++) {
      BitSet sites = new BitSet();
      for (int site : drives.get(experiment)) {
        sites.set(site);
        IntStream.of(chip.neighbours(site)).forEach(sites::set);
      }
      occupied[experiment] = sites.stream().toArray();
      sites.stream().forEach(site -> counts[site]++);
    }
    onSite = IntStream.of(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int experiment = occupied.length - 1; experiment >= 0; experiment--) {
      for (int site : occupied[experiment]) {
        onSite[site][--counts[site]] = experiment;
      }
    }
  }

  public int size() {
    return occupied.length;
  }

  /** In ascending order. */
  public int[] occupied(int experiment) {
    return occupied[experiment];
  }

  /** For each site, the experiments that occupy it. */
  List<int[]> siteCliques() {
    return List.of(onSite);
  }

  int[] largestSiteClique() {
    return siteCliques().stream().max(Comparator.comparingInt(c -> c.length)).orElseThrow();
  }

  BitSet rivals(int experiment) {
    BitSet rivals = new BitSet();
    for (int site : occupied[experiment]) {
      for (int other : onSite[site]) {
        rivals.set(other);
      }
    }
    rivals.clear(experiment);
    return rivals;
  }

  /**
   * A large clique, which bounds the batches from below: the best that greedy growth makes of any
   * site's clique or any single experiment. It need not be the largest.
   */
  int[] clique(int[][] rivals, Runnable checkCancelled) {
    List<int[]> seeds = new ArrayList<>(siteCliques());
    IntStream.range(0, size()).forEach(experiment -> seeds.add(new int[] {experiment}));
    int[] best = {};
    int[] adjacentMembers = new int[size()];
    for (int[] seed : seeds) {
      checkCancelled.run();
      if (seed.length > 0 && rivals[seed[0]].length >= best.length) {
        int[] grown = grow(seed, rivals, adjacentMembers);
        best = grown.length > best.length ? grown : best;
      }
    }
    return best;
  }

  /** The scratch counts are zero before and after. */
  private static int[] grow(int[] seed, int[][] rivals, int[] adjacentMembers) {
    List<Integer> members = new ArrayList<>();
    for (int candidate :
        IntStream.concat(IntStream.of(seed), IntStream.of(rivals[seed[0]])).toArray()) {
      if (adjacentMembers[candidate] == members.size()) {
        members.add(candidate);
        for (int rival : rivals[candidate]) {
          adjacentMembers[rival]++;
        }
      }
    }
    for (int member : members) {
      for (int rival : rivals[member]) {
        adjacentMembers[rival] = 0;
      }
    }
    return members.stream().mapToInt(Integer::intValue).toArray();
  }
}
