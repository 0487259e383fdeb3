package dev.quell.states;

import static dev.quell.plan.Layout.NONE;

import dev.quell.cost.LossModel;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import java.util.SplittableRandom;

/** A tree of couplers along which a GHZ state spreads from its root, with its price. Mutable. */
final class SiteTree {
  private final LossModel model;
  private final CouplingGraph graph;

  /** By site: {@link Layout#NONE} outside the tree, and itself for the root. */
  private final int[] parent;

  /** Its sites, each after its parent once it is priced. */
  private final int[] members;

  /** By site, the time from the end of its gate with its parent to the readout. */
  private final double[] joined;

  /** By site, the time from its first gate to the readout. */
  private final double[] clock;

  private final int[] depth;
  private final int[] children;
  private int size;
  private int root;
  private double loss = Double.POSITIVE_INFINITY;

  /** Only the root, until it has grown to {@code fullSize}. */
  SiteTree(LossModel model, int root, int fullSize) {
    this.model = model;
    this.root = root;
    graph = model.device().graph();
    parent = Layout.empty(graph.size());
    joined = new double[graph.size()];
    clock = new double[graph.size()];
    depth = new int[graph.size()];
    members = new int[fullSize];
    children = new int[fullSize];
    parent[root] = root;
    members[size++] = root;
  }

  /** Takes the shape and the loss of another. Its times are stale until it is priced. */
  SiteTree set(SiteTree other) {
    System.arraycopy(other.parent, 0, parent, 0, parent.length);
    System.arraycopy(other.members, 0, members, 0, members.length);
    size = other.size;
    root = other.root;
    loss = other.loss;
    return this;
  }

  SiteTree copy() {
    return new SiteTree(model, root, members.length).set(this);
  }

  double loss() {
    return loss;
  }

  int[] sites() {
    return members;
  }

  int parentOf(int site) {
    return parent[site];
  }

  double joined(int site) {
    return joined[site];
  }

  /** Hangs a site from another neighbour in the tree, or hands the root on. False if it cannot. */
  boolean rewire(int site, int neighbour) {
    if (parent[neighbour] == NONE || parent[site] == neighbour) {
      return false;
    }
    if (site == root && parent[neighbour] == site) {
      parent[neighbour] = root = neighbour;
    }
    for (int above = neighbour; above != root || above == site; above = parent[above]) {
      if (above == site) {
        return false;
      }
    }
    parent[site] = neighbour;
    return true;
  }

  /** Removes a site other than the root, and all below it. Returns how many. */
  int prune(int top) {
    parent[top] = NONE;
    size = 0;
    for (int site : members) {
      if (parent[site] != NONE && parent[parent[site]] != NONE) {
        members[size++] = site;
      } else {
        parent[site] = NONE;
      }
    }
    return members.length - size;
  }

  /**
   * Adds the cheapest leaf until it is full, at a charge for each level and up to {@code noise} at
   * random. False if its part of the chip is too small.
   */
  boolean grow(double perLevel, double noise, SplittableRandom random) {
    for (int i = 0; i < size; i++) {
      depth[members[i]] = i == 0 ? 0 : depth[parent[members[i]]] + 1;
    }
    while (size < members.length) {
      double least = Double.POSITIVE_INFINITY;
      int leaf = NONE;
      int stem = NONE;
      for (int i = 0; i < size; i++) {
        int[] neighbours = graph.neighbours(members[i]);
        for (int k = 0; k < neighbours.length; k++) {
          if (parent[neighbours[k]] == NONE && model.device().site(neighbours[k]).inService()) {
            double cost =
                model.loss(LossModel.READOUT, neighbours[k])
                    + model.gateLoss(graph.edges(members[i])[k])
                    + perLevel * depth[members[i]]
                    + noise * random.nextDouble();
            if (cost < least) {
              least = cost;
              leaf = neighbours[k];
              stem = members[i];
            }
          }
        }
      }
      if (leaf == NONE) {
        return false;
      }
      parent[leaf] = stem;
      depth[leaf] = depth[stem] + 1;
      members[size++] = leaf;
    }
    return true;
  }

  /** Each site serves its slowest branch first, as late as it can. Linear time. */
  void price() {
    members[0] = root;
    for (int head = 0, tail = 1; head < tail; head++) {
      for (int next : graph.neighbours(members[head])) {
        if (parent[next] == members[head]) {
          members[tail++] = next;
        }
      }
    }
    loss = 0;
    for (int i = size - 1; i >= 0; i--) {
      loss += model.loss(LossModel.READOUT, members[i]) + serveChildren(members[i]);
    }
    for (int i = 1; i < size && model.hasLeaks(); i++) {
      int edge = graph.edge(members[i], parent[members[i]]);
      double middle = joined[members[i]] + model.gateSeconds(edge) / 2;
      for (LossModel.Leak leak : model.leaksFrom(edge)) {
        loss +=
            parent[leak.spectator()] != NONE && clock[leak.spectator()] > middle ? leak.loss() : 0;
      }
    }
  }

  private double serveChildren(int site) {
    int[] neighbours = graph.neighbours(site);
    int count = 0;
    for (int k = 0; k < neighbours.length; k++) {
      if (parent[neighbours[k]] == site) {
        int place = count++;
        for (;
            place > 0 && clock[neighbours[children[place - 1]]] > clock[neighbours[k]];
            place--) {
          children[place] = children[place - 1];
        }
        children[place] = k;
      }
    }
    double cost = 0;
    clock[site] = 0;
    for (int i = 0; i < count; i++) {
      int child = neighbours[children[i]];
      int edge = graph.edges(site)[children[i]];
      joined[child] = Math.max(clock[site], clock[child]);
      cost +=
          model.gateLoss(edge)
              + model.waitingRate(site) * (joined[child] - clock[site])
              + model.waitingRate(child) * (joined[child] - clock[child]);
      clock[site] = clock[child] = joined[child] + model.gateSeconds(edge);
    }
    return cost;
  }
}
