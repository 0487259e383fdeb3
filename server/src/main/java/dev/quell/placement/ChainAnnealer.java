package dev.quell.placement;

import static dev.quell.plan.Layout.NONE;

import dev.quell.circuit.IntList;
import dev.quell.cost.LossModel;
import dev.quell.cost.SiteUse;
import dev.quell.device.CouplingGraph;
import dev.quell.plan.Layout;
import dev.quell.plan.Problem;
import dev.quell.plan.Route;
import dev.quell.work.Knob;
import dev.quell.work.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lays a long path or ring on quiet sites. Backtracking is poor at those: it can only change the
 * end that it placed last, and it notices too late that a ring cannot close.
 *
 * <p>Method: simulated annealing of a chain of sites whose length may differ from the wanted one,
 * at a price. A move walks at random through free sites from one link of the chain. Where it meets
 * the chain again it replaces the part between; on a path it may instead replace an end. Every link
 * counts as a mean one until the vertices are dealt out, and each hop between a tethered link and
 * its site has a price. No guarantee; a move takes time in proportion to the part that it replaces.
 */
final class ChainAnnealer {
  private static final int SHORTEST = 12;
  private static final int LONGEST_WALK = 24;
  private static final int STAGES = 24;

  private final Problem problem;
  private final Tuning tuning;
  private final CouplingGraph device;
  private final int vertexCount;

  /** The footprint's vertices from one end to the other. */
  private final int[] vertices;

  private final boolean ring;
  private final Tethers tethers;

  /** For each tether, where its vertex is among {@link #vertices}. */
  private final int[] tetheredAt;

  private final double lossPerHop;

  /** Less half of a median link each, so that neither growing nor shrinking pays in itself. */
  private final double[] siteLoss;

  private final double[] edgeLoss;
  private final double unit;
  private final double stiffness;
  private final int[] walk = new int[LONGEST_WALK];
  private final int[] positionOf;
  private int[] chain;
  private int[] spare;
  private int length;
  private double loss;

  /** By how many hops the chain misses its tethers, in its best way round. */
  private double hops;

  private ChainAnnealer(
      Problem problem, Footprint footprint, Tethers tethers, int[] vertices, boolean ring) {
    this.tethers = tethers;
    this.problem = problem;
    tuning = problem.tuning();
    stiffness = tuning.get(Knob.CHAIN_STIFFNESS);
    this.vertices = vertices;
    this.ring = ring;
    vertexCount = footprint.shape().size();
    device = problem.graph();
    LossModel model = problem.model();
    SiteUse use = footprint.use().meanOf(vertices, 1);
    double idle =
        IntStream.of(vertices).mapToDouble(v -> footprint.idleSeconds()[v]).average().orElse(0);
    double gates = DoubleStream.of(footprint.gates()).average().orElse(0);
    siteLoss =
        IntStream.range(0, device.size())
            .mapToDouble(s -> use.lossOn(0, s) + idle * model.waitingRate(s))
            .toArray();
    edgeLoss =
        IntStream.range(0, device.edgeCount())
            .mapToDouble(e -> gates * model.gateLoss(e))
            .toArray();
    unit = Math.max(1e-12, subtractMedian(siteLoss) + subtractMedian(edgeLoss));
    List<Integer> inOrder = IntStream.of(vertices).boxed().toList();
    tetheredAt = Stream.of(tethers.all).mapToInt(t -> inOrder.indexOf(t.vertex())).toArray();
    lossPerHop = tethers.strict ? tuning.get(Knob.PINS_CHAIN_HOP) * unit : tethers.lossPerHop;
    positionOf = new int[device.size()];
    chain = new int[device.size()];
    spare = new int[device.size()];
  }

  /** Null unless the footprint is one long path or ring, all of it tight. */
  static @Nullable ChainAnnealer of(Problem problem, Footprint footprint, Tethers tethers) {
    CouplingGraph shape = footprint.shape();
    int[] used = IntStream.range(0, shape.size()).filter(v -> shape.degree(v) > 0).toArray();
    if (used.length < SHORTEST
        || IntStream.of(used)
            .anyMatch(v -> shape.degree(v) > 2 || footprint.tightDegree(v) < shape.degree(v))) {
      return null;
    }
    int first = IntStream.of(used).filter(v -> shape.degree(v) == 1).findFirst().orElse(used[0]);
    IntList order = new IntList();
    for (int vertex = first, before = NONE; vertex != NONE; ) {
      order.add(vertex);
      int next = NONE;
      for (int neighbour : shape.neighbours(vertex)) {
        next = neighbour != before && neighbour != first ? neighbour : next;
      }
      before = vertex;
      vertex = next;
    }
    return order.size() < used.length
        ? null
        : new ChainAnnealer(problem, footprint, tethers, order.toArray(), shape.degree(first) == 2);
  }

  private static double subtractMedian(double[] values) {
    double median = DoubleStream.of(values).sorted().skip(values.length / 2).findFirst().orElse(0);
    Arrays.setAll(values, i -> values[i] - median);
    return median;
  }

  /** Embeddings, as the site of each vertex: each run's best chain, in each way round. */
  List<int[]> anneal(long moves, SplittableRandom random) {
    long movesPerRun = (long) tuning.getInt(Knob.CHAIN_MOVES_PER_LINK) * vertices.length;
    long runs = Math.max(1, moves / movesPerRun);
    List<int[]> embeddings = new ArrayList<>();
    for (int run = 0; run < runs && !problem.stop().outOfTime(); run++) {
      int[] sites = run(moves / runs, random);
      if (sites == null) {
        continue;
      }
      int[] reversed = Route.reverse(sites);
      int turns = ring && tetheredAt.length == 0 ? SHORTEST : 1;
      for (int turn = 0; turn < turns; turn++) {
        for (int[] way : List.of(sites, reversed)) {
          int shift = turn * sites.length / SHORTEST + shift(way, way.length, false);
          if (!tethers.strict || hops(way, way.length, false) == 0) {
            embeddings.add(dealt(way, shift));
          }
        }
      }
    }
    return embeddings;
  }

  /** How far to turn a ring so that its first tethered vertex is nearest to its site. */
  private int shift(int[] sites, int count, boolean reversed) {
    if (!ring || tetheredAt.length == 0) {
      return 0;
    }
    int[] toSite = tethers.all[0].toSite();
    int nearest = 0;
    for (int i = 1; i < count; i++) {
      nearest = toSite[sites[i]] < toSite[sites[nearest]] ? i : nearest;
    }
    return Math.floorMod((reversed ? count - 1 - nearest : nearest) - link(0, count), count);
  }

  /** Where a tether's vertex is on a chain that may have the wrong length. */
  private int link(int tether, int count) {
    return tetheredAt[tether] * (count - 1) / (vertices.length - 1);
  }

  private double hops(int[] sites, int count, boolean reversed) {
    int shift = shift(sites, count, reversed);
    double sum = 0;
    for (int t = 0; t < tetheredAt.length; t++) {
      int at = (link(t, count) + shift) % count;
      sum += tethers.all[t].toSite()[sites[reversed ? count - 1 - at : at]];
    }
    return sum;
  }

  private double hops(int[] sites, int count) {
    return Math.min(hops(sites, count, false), hops(sites, count, true));
  }

  /** Next to a pin, if there is one; {@code NONE} if no edge is free there. */
  private int firstEdge(SplittableRandom random) {
    int[] edges =
        IntStream.range(0, device.edgeCount())
            .filter(e -> !tethers.keepsFree(device.low(e)) && !tethers.keepsFree(device.high(e)))
            .filter(e -> tetheredAt.length == 0 || tethers.all[0].toSite()[device.low(e)] <= 2)
            .toArray();
    return edges.length == 0 ? NONE : edges[random.nextInt(edges.length)];
  }

  private int[] dealt(int[] sites, int shift) {
    int[] siteOf = Layout.empty(vertexCount);
    for (int i = 0; i < sites.length; i++) {
      siteOf[vertices[i]] = sites[(i + shift) % sites.length];
    }
    return siteOf;
  }

  private int @Nullable [] run(long moves, SplittableRandom random) {
    // Two coupled sites are a path, and also a ring that goes there and back.
    int edge = firstEdge(random);
    if (edge == NONE) {
      return null;
    }
    Arrays.setAll(positionOf, site -> tethers.keepsFree(site) ? Integer.MAX_VALUE : NONE);
    chain[0] = device.low(edge);
    chain[1] = device.high(edge);
    positionOf[chain[0]] = 0;
    positionOf[chain[1]] = 1;
    length = 2;
    loss = 0;
    hops = hops(chain, length);
    int[] best = null;
    double least = Double.POSITIVE_INFINITY;
    double hottest = tuning.get(Knob.CHAIN_HOTTEST);
    double temperature = hottest * unit;
    double cooling = StrictMath.pow(tuning.get(Knob.CHAIN_COLDEST) / hottest, 1.0 / STAGES);
    for (int stage = 0; stage < STAGES; stage++, temperature *= cooling) {
      for (long move = 0; move < moves / STAGES; move++) {
        if ((move & 1023) == 0 && problem.stop().outOfTime()) {
          return best;
        }
        attempt(temperature * Metropolis.tolerance(random.nextInt()), random);
        if (length == vertices.length
            && loss + lossPerHop * hops < least - 1e-12
            && (!tethers.strict || hops == 0)) {
          least = loss + lossPerHop * hops;
          best = Arrays.copyOf(chain, length);
        }
      }
    }
    return best;
  }

  private void attempt(double tolerance, SplittableRandom random) {
    boolean atEnd = !ring && random.nextInt(3) == 0;
    int from = random.nextInt(atEnd ? Math.min(length, SHORTEST) : length);
    from = random.nextBoolean() ? from : length - 1 - from;
    int longest = atEnd ? random.nextInt(SHORTEST) : LONGEST_WALK;
    int walked = 0;
    int met = NONE;
    double added = 0;
    for (int site = chain[from], before = NONE; walked < longest && met == NONE; ) {
      int k = turn(site, before, walked == 0, random);
      if (k == NONE) {
        break;
      }
      int next = device.neighbours(site)[k];
      if (positionOf[next] == NONE) {
        added += edgeLoss[device.edges(site)[k]] + siteLoss[next];
        walk[walked++] = next;
        positionOf[next] = Integer.MAX_VALUE;
        before = site;
        site = next;
      } else if (atEnd || positionOf[next] >= length || positionOf[next] == from) {
        break;
      } else {
        added += edgeLoss[device.edges(site)[k]];
        met = positionOf[next];
      }
    }
    for (int i = 0; i < walked; i++) {
      positionOf[walk[i]] = NONE;
    }
    if (atEnd) {
      replace(from, 2 * from < length ? -1 : length, walked, added, tolerance);
    } else if (met != NONE) {
      // A ring gives up the shorter way round.
      int round = ring && 2 * Math.abs(met - from) > length ? length : 0;
      replace(from, met > from ? met - round : met + round, walked, added, tolerance);
    }
  }

  /** Which neighbour to walk to. The first step must not just follow the chain. */
  private int turn(int site, int before, boolean first, SplittableRandom random) {
    int degree = device.degree(site);
    for (int i = 0, k = random.nextInt(degree); i < degree; i++, k = (k + 1) % degree) {
      int next = device.neighbours(site)[k];
      if (next != before
          && !(first
              && positionOf[next] != NONE
              && Math.abs(positionOf[next] - positionOf[site]) == 1)) {
        return k;
      }
    }
    return NONE;
  }

  /** Puts the walk in place of what lies between two positions; {@code to} may be off the chain. */
  private void replace(int from, int to, int walked, double added, double tolerance) {
    int step = to > from ? 1 : -1;
    int newLength = length + walked - (Math.abs(to - from) - 1);
    double change = added;
    for (int at = from; at != to; at += step) {
      int next = ring ? Math.floorMod(at + step, length) : at + step;
      if (next >= 0 && next < length) {
        change -= edgeLoss[device.edge(chain[Math.floorMod(at, length)], chain[next])];
        change -= at + step == to ? 0 : siteLoss[chain[next]];
      }
    }
    double rise = change + strain(newLength) - strain(length) - lossPerHop * hops;
    if (newLength < 2 || rise > tolerance) {
      return;
    }
    // The new chain starts with what follows the walk on a ring, and at the far end on a path.
    int written = 0;
    int kept = newLength - walked;
    int before = ring ? kept : step > 0 ? from + 1 : length - from;
    for (int i = before - 1; i >= 0; i--) {
      spare[written++] = chain[Math.floorMod(from - step * i, length)];
    }
    System.arraycopy(walk, 0, spare, written, walked);
    written += walked;
    for (int at = to; written < newLength; at += step) {
      spare[written++] = chain[at];
    }
    double newHops = hops(spare, newLength);
    if (rise + lossPerHop * newHops > tolerance) {
      return;
    }
    hops = newHops;
    for (int i = 0; i < length; i++) {
      positionOf[chain[i]] = NONE;
    }
    int[] old = chain;
    chain = spare;
    spare = old;
    length = newLength;
    loss += change;
    for (int i = 0; i < length; i++) {
      positionOf[chain[i]] = i;
    }
  }

  private double strain(int someLength) {
    double excess = someLength - vertices.length;
    return stiffness * unit * excess * excess;
  }
}
