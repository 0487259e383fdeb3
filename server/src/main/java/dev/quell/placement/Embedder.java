package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import com.google.common.primitives.Longs;
import dev.quell.cost.LossModel;
import dev.quell.cost.LossModel.Leak;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.work.Knob;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Lays a footprint onto the device so that each of its tight edges is a coupler, as quietly as it
 * can.
 *
 * <p>Method: backtracking over the vertices, most constrained first, restarted from each site in
 * turn with a growing allowance of steps. A branch is cut when a placed vertex has too few free
 * neighbours left, or when it is well behind the best embedding so far. Bounded by a step count, so
 * it may miss an embedding, or the quietest one. A long path or ring goes to {@link ChainAnnealer}
 * first, whose best then bounds the search. {@link Tethers} cut a branch that has strayed too far
 * from a pin.
 *
 * <p>Source: the vertex order follows Bonnici et al., "A subgraph isomorphism algorithm and its
 * application to biochemical data", BMC Bioinformatics 14 (2013).
 */
public final class Embedder {

  private final Problem problem;
  private final LossModel model;
  private final CouplingGraph device;
  private final Footprint footprint;
  private final Tethers tethers;
  private final CouplingGraph shape;
  private final SplittableRandom random;
  private final int[] vertices;
  private final List<int[]> parts;
  private final double optimism;
  private final int kept;
  private final int[] siteOf;
  private final int[] vertexAt;
  private final int[] freeNeighbours;
  private final int[] tightDegree;

  /** Along tight edges. */
  private final int[] unplacedNeighbours;

  private final double[] gatesOn;
  private final List<int[]> found = new ArrayList<>();

  /** A stack of the sites that fit, in the low halves of longs whose high halves sort them. */
  private long[] options = {};

  private int optionCount;
  private int[] order = {};
  private double[] leastToCome = {};
  private double[] shareToCome = {};
  private double best = Double.POSITIVE_INFINITY;
  private long steps;
  private long stepLimit;
  private boolean packTightly;

  /** One that ignores the problem's pins. */
  public Embedder(Problem problem, Footprint footprint, SplittableRandom random) {
    this(problem, footprint, Tethers.ABSENT, random);
  }

  public Embedder(Problem problem, Footprint footprint, Tethers tethers, SplittableRandom random) {
    this.tethers = tethers;
    this.problem = problem;
    this.footprint = footprint;
    this.random = random;
    model = problem.model();
    optimism = problem.tuning().get(Knob.EMBEDDER_OPTIMISM);
    kept = problem.tuning().getInt(Knob.EMBEDDER_KEPT);
    device = problem.graph();
    shape = footprint.shape();
    vertices = IntStream.range(0, shape.size()).filter(v -> shape.degree(v) > 0).toArray();
    parts = shape.components();
    siteOf = Layout.empty(shape.size());
    vertexAt = Layout.empty(device.size());
    freeNeighbours = new int[device.size()];
    tightDegree = IntStream.range(0, shape.size()).map(footprint::tightDegree).toArray();
    unplacedNeighbours = tightDegree.clone();
    Arrays.setAll(freeNeighbours, device::degree);

    gatesOn = new double[device.edgeCount()];
  }

  /** How many steps some work pays for. */
  public static long steps(double work) {
    return (long) (work * 5);
  }

  /**
   * The best few embeddings found, best first, as the site of each vertex that has an edge.
   *
   * @param stepsToFind when to give up if there is none yet
   * @param stepsToImprove how long to go on after the first
   */
  public List<int[]> search(long stepsToFind, long stepsToImprove) {
    if (vertices.length == 0 || !degreesFit()) {
      return found;
    }
    long limit = stepsToFind;
    ChainAnnealer chain = ChainAnnealer.of(problem, footprint, tethers);
    if (chain != null) {
      chooseOrder();
      chain.anneal(stepsToImprove, random).forEach(this::consider);
      limit = found.isEmpty() ? limit : stepsToImprove / 4;
    }
    long allowance = 8L * vertices.length;
    for (int round = 0; steps < limit; round++, allowance += allowance / 2) {
      chooseOrder();
      boolean exhausted = true;
      for (int root : roots()) {
        if (steps >= limit || problem.stop().outOfTime()) {
          return found;
        }
        boolean hadNone = found.isEmpty();
        packTightly = hadNone && (round > 0 || random.nextBoolean());
        stepLimit = ++steps + allowance;
        if (fits(order[0], root)) {
          descend(0, root, 0);
        }
        exhausted &= steps < stepLimit;
        limit = hadNone && !found.isEmpty() ? steps + stepsToImprove : limit;
        if (best <= leastToCome[0] * (1 + 1e-9)) {
          return found;
        }
      }
      if (exhausted) {
        break;
      }
    }
    return found;
  }

  private void consider(int[] sites) {
    double loss = 0;
    for (int vertex : order) {
      loss += lossOf(vertex, sites[vertex]);
      toggle(vertex, sites[vertex], 1);
    }
    if (loss < best) {
      keep(loss);
    }
    for (int vertex : Route.reverse(order)) {
      toggle(vertex, sites[vertex], -1);
    }
  }

  private void keep(double loss) {
    best = loss;
    found.add(0, siteOf.clone());
    found.subList(Math.min(kept, found.size()), found.size()).clear();
  }

  private boolean degreesFit() {
    int[] needed = IntStream.of(vertices).map(v -> -tightDegree[v]).sorted().toArray();
    int[] offered =
        IntStream.range(0, device.size()).map(s -> -device.degree(s)).sorted().toArray();
    return IntStream.range(0, needed.length).allMatch(i -> needed[i] >= offered[i]);
  }

  /** The sites for the first vertex, those nearest to its tethers first. */
  private int[] roots() {
    int[] sites = shuffledSites();
    return tethers.all.length == 0
        ? sites
        : IntStream.of(sites)
            .filter(site -> tethers.allow(order[0], site))
            .boxed()
            .sorted(Comparator.comparingDouble(site -> strain(order[0], site)))
            .mapToInt(site -> site)
            .toArray();
  }

  /**
   * The least hops by which tethers are missed once a vertex is on a site, but for earlier ones.
   */
  private double strain(int vertex, int site) {
    return tethers.hops(vertex, site) + tethers.hopsAhead(vertex, site, siteOf);
  }

  private int[] shuffledSites() {
    int[] sites = new int[device.size()];
    for (int i = 0; i < sites.length; i++) {
      int j = random.nextInt(i + 1);
      sites[i] = sites[j];
      sites[j] = i;
    }
    return sites;
  }

  /** Next is the vertex with most placed neighbours, then the one nearest to closing a cycle. */
  private void chooseOrder() {
    order = new int[vertices.length];
    double[] priority = new double[shape.size()];
    boolean[] reached = new boolean[shape.size()];
    steps += (long) order.length * order.length / 64;
    for (int[] part : parts) {
      for (int vertex : part) {
        priority[vertex] =
            part.length * 1e-2 + shape.degree(vertex) * 1e-3 + 9e-4 * random.nextDouble();
      }
    }
    // Strict tethers go first of all, and a loose one is where its part of the shape begins.
    for (Tethers.Tether tether : tethers.all) {
      priority[tether.vertex()] += tethers.strict ? 1e9 : 40;
    }
    for (int i = 0; i < order.length; i++) {
      problem.stop().checkCancelled();
      int next = NONE;
      for (int vertex : vertices) {
        next = next == NONE || priority[vertex] > priority[next] ? vertex : next;
      }
      order[i] = next;
      priority[next] = Double.NEGATIVE_INFINITY;
      for (int neighbour : shape.neighbours(next)) {
        // Leaves fit almost anywhere, so they wait; earlier neighbours go first, breadth-wise.
        priority[neighbour] +=
            shape.degree(neighbour) == 1 ? 100 : reached[neighbour] ? 1e6 : 1e4 - i * 1e-3;
        if (!reached[neighbour]) {
          reached[neighbour] = true;
          for (int second : shape.neighbours(neighbour)) {
            priority[second] += reached[second] ? 10 : 0;
          }
        }
      }
    }
    boundRemainders();
  }

  private void boundRemainders() {
    double gate =
        IntStream.range(0, device.edgeCount()).mapToDouble(model::gateLoss).min().orElse(0);
    double wait = IntStream.range(0, device.size()).mapToDouble(model::waitingRate).min().orElse(0);

    leastToCome = new double[order.length + 1];
    shareToCome = new double[order.length + 1];
    boolean[] later = new boolean[shape.size()];
    for (int i = order.length - 1; i >= 0; i--) {
      int vertex = order[i];
      double least = footprint.idleSeconds()[vertex] * wait + footprint.use().lossAt(vertex, 0);
      for (int k = 0; k < shape.degree(vertex); k++) {
        least +=
            later[shape.neighbours(vertex)[k]]
                ? 0
                : footprint.gates()[shape.edges(vertex)[k]] * gate;
      }
      later[vertex] = true;
      leastToCome[i] = leastToCome[i + 1] + least;
    }
    Arrays.setAll(shareToCome, i -> optimism * leastToCome[i] / Math.max(leastToCome[0], 1e-300));
  }

  private void descend(int depth, int site, double lossBefore) {
    int vertex = order[depth];
    double loss = lossBefore + lossOf(vertex, site);
    double ahead = tethers.lossPerHop * tethers.hopsAhead(vertex, site, siteOf);
    if (loss + ahead + leastToCome[depth + 1] >= best * (1 - 1e-9)
        || loss >= best * (1 - shareToCome[depth + 1])) {
      return;
    }
    if ((++steps & 1023) == 0 && problem.stop().outOfTime()) {
      stepLimit = steps;
    }
    toggle(vertex, site, 1);
    if (depth + 1 == order.length) {
      keep(loss);
    } else {
      int first = optionCount;
      addOptions(order[depth + 1]);
      for (int i = first; i < optionCount && steps < stepLimit; i++) {
        descend(depth + 1, (int) options[i], loss);
      }
      optionCount = first;
    }
    toggle(vertex, site, -1);
  }

  private void addOptions(int vertex) {
    int anchor = NONE;
    for (int k = 0; k < shape.degree(vertex); k++) {
      int site = siteOf[shape.neighbours(vertex)[k]];
      anchor = site != NONE && footprint.isTight(shape.edges(vertex)[k]) ? site : anchor;
    }
    int sites = anchor == NONE ? device.size() : device.degree(anchor);
    steps += sites / 8 + tethers.all.length / 4;
    options = Longs.ensureCapacity(options, optionCount + sites, options.length);
    int first = optionCount;
    for (int i = 0; i < sites; i++) {
      int site = anchor == NONE ? i : device.neighbours(anchor)[i];
      if (fits(vertex, site)) {
        double key =
            packTightly
                ? freeNeighbours[site] + 1.5 * random.nextDouble() + strain(vertex, site)
                : lossOf(vertex, site)
                    + tethers.lossPerHop * tethers.hopsAhead(vertex, site, siteOf);
        options[optionCount++] = (long) Float.floatToRawIntBits((float) key) << 32 | site;
      }
    }
    if (optionCount > first + 1) {
      Arrays.sort(options, first, optionCount);
    }
  }

  private boolean fits(int vertex, int site) {
    if (vertexAt[site] != NONE
        || freeNeighbours[site] < unplacedNeighbours[vertex]
        || !tethers.allow(vertex, site)) {
      return false;
    }
    int joined = 0;
    for (int neighbour : device.neighbours(site)) {
      int other = vertexAt[neighbour];
      if (other == NONE) {
        continue;
      }
      int edge = shape.edge(vertex, other);
      if (edge >= 0 && footprint.isTight(edge)) {
        joined++;
      } else if (freeNeighbours[neighbour] <= unplacedNeighbours[other]) {
        return false;
      }
    }
    return joined == tightDegree[vertex] - unplacedNeighbours[vertex]
        && (tightDegree[vertex] == shape.degree(vertex) || isWithinReach(vertex, site));
  }

  private boolean isWithinReach(int vertex, int site) {
    for (int k = 0; k < shape.degree(vertex); k++) {
      int other = siteOf[shape.neighbours(vertex)[k]];
      int edge = shape.edges(vertex)[k];
      if (other != NONE
          && !footprint.isTight(edge)
          && problem.distances().steps[site * device.size() + other] > footprint.reach()[edge]) {
        return false;
      }
    }
    return true;
  }

  private double lossOf(int vertex, int site) {
    double loss =
        footprint.idleSeconds()[vertex] * model.waitingRate(site)
            + footprint.use().lossOn(vertex, site)
            + tethers.lossPerHop * tethers.hops(vertex, site);
    for (Leak leak : model.leaksOnto(site)) {
      loss += gatesOn[leak.edge()] * leak.loss();
    }
    int[] neighbours = shape.neighbours(vertex);
    for (int k = 0; k < neighbours.length; k++) {
      if (siteOf[neighbours[k]] != NONE) {
        int edge = device.edge(site, siteOf[neighbours[k]]);
        double perGate =
            edge >= 0 ? lossPerGate(edge) : lossPerDistantGate(site, siteOf[neighbours[k]]);
        loss += footprint.gates()[shape.edges(vertex)[k]] * perGate;
      }
    }
    return loss;
  }

  private double lossPerGate(int edge) {
    double loss = model.gateLoss(edge);
    for (Leak leak : model.leaksFrom(edge)) {
      loss += vertexAt[leak.spectator()] != NONE ? leak.loss() : 0;
    }
    return loss;
  }

  /** A block of two gates takes six more for each step that it must go and come back. */
  private double lossPerDistantGate(int a, int b) {
    int at = a * device.size() + b;
    return (3 - 2.0 / problem.distances().steps[at])
        * problem.distances().cost[at]
        * problem.prices().unitLoss;
  }

  /** Places a vertex (+1) or takes it back (-1). */
  private void toggle(int vertex, int site, int change) {
    siteOf[vertex] = change > 0 ? site : NONE;
    vertexAt[site] = change > 0 ? vertex : NONE;
    for (int neighbour : device.neighbours(site)) {
      freeNeighbours[neighbour] -= change;
    }
    int[] neighbours = shape.neighbours(vertex);
    for (int k = 0; k < neighbours.length; k++) {
      if (!footprint.isTight(shape.edges(vertex)[k])) {
        continue;
      }
      unplacedNeighbours[neighbours[k]] -= change;
      if (siteOf[neighbours[k]] != NONE) {
        int edge = device.edge(site, siteOf[neighbours[k]]);
        gatesOn[edge] = change > 0 ? footprint.gates()[shape.edges(vertex)[k]] : 0;
      }
    }
  }
}
