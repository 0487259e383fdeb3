package dev.quell.search.tap;

import static dev.quell.solver.Model.Sense.AT_LEAST;
import static dev.quell.solver.Model.Sense.AT_MOST;
import static dev.quell.solver.Model.Sense.EXACTLY;
import static dev.quell.solver.Sum.ABSENT;

import dev.quell.device.CouplingGraph;
import dev.quell.device.Hops;
import dev.quell.search.tap.Instance.Leak;
import dev.quell.solver.Model;
import dev.quell.solver.Sum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's binary program for some scope of an {@link Instance}.
 *
 * <p>In its notation, w puts a token on a site in a layer, x moves it between layers, and z runs a
 * gate along an arc. z is the product of two w. That is linearised either by the equations of the
 * convex hull, which say that the arcs at a site add up to its w, or by McCormick's inequalities.
 * Crosstalk is the product of a driven edge and a used site, and always takes McCormick's.
 */
final class AllocationModel {
  final Model model = new Model();

  private final Instance instance;
  private final Scope scope;
  private final CouplingGraph graph;

  /** By layer within the scope, token and site. */
  private final int[][][] w;

  /** For each variable, whether it is 1 in an allocation. */
  private final List<Predicate<int[][]>> meanings = new ArrayList<>();

  AllocationModel(Instance instance, Scope scope, boolean convexHull, Runnable checkCancelled) {
    this.instance = instance;
    this.scope = scope;
    graph = instance.graph;
    w = new int[scope.to() - scope.from()][instance.tokens][graph.size()];
    for (int layer = scope.from(); layer < scope.to(); layer++) {
      checkCancelled.run();
      addPlaces(layer);
      if (layer > scope.from()) {
        addMoves(layer);
      }
      addGates(layer, convexHull);
    }
  }

  private int w(int layer, int token, int site) {
    return w[layer - scope.from()][token][site];
  }

  private int binary(double cost, Predicate<int[][]> meaning) {
    meanings.add(meaning);
    return model.binary(cost);
  }

  private void addPlaces(int layer) {
    for (int token = 0; token < instance.tokens; token++) {
      int[] places = w[layer - scope.from()][token];
      Arrays.fill(places, ABSENT);
      Sum somewhere = new Sum();
      for (int site : scope.sites()) {
        int arriving = layer == scope.from() ? hopsTo(scope.before(), token, site) : 0;
        int leaving = layer == scope.to() - 1 ? hopsTo(scope.after(), token, site) : 0;
        // The way from the caller's layout to the first layer is not capped.
        int cap = layer == 0 ? Hops.UNREACHABLE - 1 : scope.maxMove();
        if (scope.allows(token, site) && arriving <= cap && leaving <= scope.maxMove()) {
          int owner = token;
          double cost = instance.siteCost[site] + instance.moveCost * (arriving + leaving);
          places[site] = binary(cost, sites -> sites[layer][owner] == site);
          somewhere.plus(places[site]);
        }
      }
      model.require(somewhere, EXACTLY, 1);
    }
    for (int site : scope.sites()) {
      model.require(occupancy(new Sum(), 1, layer, site), AT_MOST, 1);
      if (layer > scope.from()) {
        model.require(
            occupancy(occupancy(new Sum(), 1, layer, site), -1, scope.from(), site), EXACTLY, 0);
      }
    }
  }

  private int hopsTo(int @Nullable [] sites, int token, int site) {
    return sites == null ? 0 : instance.hops.between(sites[token], site);
  }

  private Sum occupancy(Sum sum, int sign, int layer, int site) {
    for (int token = 0; token < instance.tokens; token++) {
      sum.plus(sign, w(layer, token, site));
    }
    return sum;
  }

  /** The flow of each token from the layer before into this one. */
  private void addMoves(int layer) {
    int[] sites = scope.sites();
    for (int token = 0; token < instance.tokens; token++) {
      int mover = token;
      Sum[] arriving =
          IntStream.of(sites)
              .mapToObj(site -> new Sum().minus(w(layer, mover, site)))
              .toArray(Sum[]::new);
      for (int from : sites) {
        Sum leaving = new Sum().minus(w(layer - 1, token, from));
        for (int k = 0; k < sites.length; k++) {
          int to = sites[k];
          int hops = instance.hops.between(from, to);
          if (hops <= scope.maxMove() && scope.allows(token, from) && scope.allows(token, to)) {
            int x =
                binary(
                    instance.moveCost * hops,
                    at -> at[layer - 1][mover] == from && at[layer][mover] == to);
            leaving.plus(x);
            arriving[k].plus(x);
          }
        }
        model.require(leaving, EXACTLY, 0);
      }
      Stream.of(arriving).forEach(sum -> model.require(sum, EXACTLY, 0));
    }
  }

  private void addGates(int layer, boolean convexHull) {
    Sum[] driven = Stream.generate(Sum::new).limit(graph.edgeCount()).toArray(Sum[]::new);
    for (int[] gate : instance.layers[layer]) {
      addGate(layer, gate[0], gate[1], convexHull, driven);
    }
    // Several rows may share an edge, so each takes a copy of its sum.
    for (Leak leak : instance.leaks) {
      if (leak.cost() > 0 && !driven[leak.edge()].isEmpty()) {
        int y = binary(leak.cost(), sites -> isLeaking(layer, sites[layer], leak));
        Sum both = occupancy(driven[leak.edge()].copy().minus(y), 1, layer, leak.spectator());
        model.require(both, AT_MOST, 1);
      }
    }
  }

  private boolean isLeaking(int layer, int[] sites, Leak leak) {
    return IntStream.of(sites).anyMatch(site -> site == leak.spectator())
        && Stream.of(instance.layers[layer])
            .anyMatch(gate -> graph.edge(sites[gate[0]], sites[gate[1]]) == leak.edge());
  }

  private void addGate(int layer, int p, int q, boolean convexHull, Sum[] driven) {
    Sum somewhere = new Sum();
    Sum[] fromSite = new Sum[graph.size()];
    Sum[] toSite = new Sum[graph.size()];
    Arrays.setAll(fromSite, site -> new Sum().minus(w(layer, p, site)));
    Arrays.setAll(toSite, site -> new Sum().minus(w(layer, q, site)));
    for (int i : scope.sites()) {
      for (int j : graph.neighbours(i)) {
        int first = w(layer, p, i);
        int second = w(layer, q, j);
        if (first == ABSENT || second == ABSENT) {
          continue;
        }
        int edge = graph.edge(i, j);
        int z =
            binary(instance.edgeCost[edge], sites -> sites[layer][p] == i && sites[layer][q] == j);
        somewhere.plus(z);
        driven[edge].plus(z);
        fromSite[i].plus(z);
        toSite[j].plus(z);
        if (!convexHull) {
          model.require(new Sum().plus(z).minus(first), AT_MOST, 0);
          model.require(new Sum().plus(z).minus(second), AT_MOST, 0);
          model.require(new Sum().plus(z).minus(first).minus(second), AT_LEAST, -1);
        }
      }
    }
    model.require(somewhere, EXACTLY, 1);
    for (int site : convexHull ? scope.sites() : new int[0]) {
      model.require(fromSite[site], EXACTLY, 0);
      model.require(toSite[site], EXACTLY, 0);
    }
  }

  /** The variables' values for an allocation of all layers. */
  double[] valuesOf(int[][] sites) {
    return meanings.stream().mapToDouble(meaning -> meaning.test(sites) ? 1 : 0).toArray();
  }

  /** A copy of an allocation, with the scope's layers as a solution has them. */
  int[][] applied(double[] values, int[][] allocation) {
    int[][] sites = Instance.copy(allocation);
    for (int layer = scope.from(); layer < scope.to(); layer++) {
      for (int token = 0; token < instance.tokens; token++) {
        for (int site : scope.sites()) {
          int variable = w(layer, token, site);
          sites[layer][token] =
              variable != ABSENT && values[variable] > 0.5 ? site : sites[layer][token];
        }
      }
    }
    return sites;
  }
}
