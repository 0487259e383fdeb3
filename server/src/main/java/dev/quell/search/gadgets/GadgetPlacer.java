package dev.quell.search.gadgets;

import java.util.SplittableRandom;

/**
 * Arranges tokens on a region so that each gadget's are near each other.
 *
 * <p>Method: simulated annealing on the sum of the gaps, in which later levels count for less. No
 * guarantee. A move takes time in proportion to the gadgets on two tokens.
 */
final class GadgetPlacer {
  /** As shares of what a token's gadgets weigh. */
  private static final double HOT = 0.5;

  private static final double COLD = 0.02;

  private final Terrain terrain;
  private final Gadgets gadgets;
  private final GadgetState state;
  private final double[] weights;
  private final int[] scratch;

  private GadgetPlacer(Terrain terrain, Gadgets gadgets, int[] slots, double decay) {
    this.terrain = terrain;
    this.gadgets = gadgets;
    state = new GadgetState(slots, gadgets.all.size());
    weights = gadgets.all.stream().mapToDouble(g -> StrictMath.pow(decay, g.level())).toArray();
    scratch = new int[terrain.size];
  }

  /** Each token's slot, after about so many microseconds. */
  static int[] place(
      Terrain terrain,
      Gadgets gadgets,
      int[] slots,
      double decay,
      double work,
      SplittableRandom random) {
    GadgetPlacer placer = new GadgetPlacer(terrain, gadgets, slots, decay);
    placer.anneal(work, random);
    return placer.state.slotOf;
  }

  private void anneal(double work, SplittableRandom random) {
    double perToken = 0;
    double perMove = 0.05;
    for (int token = 0; token < terrain.size; token++) {
      remember(token);
      for (int g : gadgets.on(token)) {
        int width = gadgets.all.get(g).width();
        perToken += weights[g] / terrain.size;
        perMove += 2 * 0.002 * width * width / terrain.size;
      }
    }
    long moves = perToken == 0 ? 0 : (long) (work / perMove);
    double cooling = StrictMath.pow(COLD / HOT, 1.0 / Math.max(1, moves));
    double temperature = HOT * perToken;
    for (long move = 0; move < moves; move++, temperature *= cooling) {
      if (move % 1024 == 0 && terrain.stop.outOfTime()) {
        return;
      }
      int a = random.nextInt(terrain.size);
      int b = nearPartner(state.tokenAt[a], random);
      state.exchange(a, b);
      double rise = change(state.tokenAt[a]) + change(state.tokenAt[b]);
      if (rise <= 0 || rise < -temperature * StrictMath.log(random.nextDouble())) {
        remember(state.tokenAt[a]);
        remember(state.tokenAt[b]);
      } else {
        state.exchange(a, b);
      }
    }
  }

  /** A slot beside the token itself, or beside one that shares a gadget with it. */
  private int nearPartner(int token, SplittableRandom random) {
    int[] own = gadgets.on(token);
    int partner = own.length == 0 ? token : any(gadgets.all.get(any(own, random)).tokens(), random);
    return any(terrain.graph.neighbours(state.slotOf[partner]), random);
  }

  private static int any(int[] values, SplittableRandom random) {
    return values[random.nextInt(values.length)];
  }

  private double change(int token) {
    double change = 0;
    for (int g : gadgets.on(token)) {
      change += weights[g] * (gap(g) - state.gaps[g]);
    }
    return change;
  }

  private void remember(int token) {
    for (int g : gadgets.on(token)) {
      state.gaps[g] = (short) gap(g);
    }
  }

  private int gap(int g) {
    return terrain.gap(gadgets.all.get(g).tokens(), state.slotOf, scratch);
  }
}
