package dev.quell.signal;

import static dev.quell.signal.Transfers.ON_PAIR;

import dev.quell.cost.Exposure.Channel;
import java.util.Arrays;

/** One thing that paths meet on their way back. Chances are laid out as in {@link Transfers}. */
sealed interface Step {
  /** A smaller chance is an error of rounding. */
  double NEVER = 1e-9;

  void walk(Paths paths);

  /** Noise on one site: one channel, or one for each axis. */
  record SiteNoise(int site, Channel[] channels) implements Step {
    @Override
    public void walk(Paths paths) {
      long present = paths.x[site] | paths.z[site];
      for (int axis = 0; present != 0 && axis < channels.length; axis++) {
        paths.meet(channels[axis], channels.length == 1 ? present : paths.along(axis, site));
      }
    }
  }

  /** Noise on a pair. */
  record PairNoise(int a, int b, Channel channel) implements Step {
    @Override
    public void walk(Paths paths) {
      paths.meet(channel, paths.x[a] | paths.z[a] | paths.x[b] | paths.z[b]);
    }
  }

  /**
   * A run of gates on one site.
   *
   * @param chances for each axis, that of becoming X and, failing that, Z
   */
  record Turn(int site, double[] chances) implements Step {
    static Turn of(int site, double[] byAxis) {
      double[] chances = new double[6];
      for (int axis = 0; axis < 3; axis++) {
        double toX = byAxis[3 * axis + Transfers.X];
        double toZ = byAxis[3 * axis + Transfers.Z];
        double toY = byAxis[3 * axis + Transfers.Y];
        chances[2 * axis] = share(toX, toZ + toY);
        chances[2 * axis + 1] = share(toZ, toY);
      }
      return new Turn(site, chances);
    }

    private static double share(double own, double rest) {
      return own < NEVER ? 0 : rest < NEVER ? 1 : own / (own + rest);
    }

    @Override
    public void walk(Paths paths) {
      long present = paths.x[site] | paths.z[site];
      if (present == 0) {
        return;
      }
      long toX = 0;
      long toZ = 0;
      for (int axis = 0; axis < 3; axis++) {
        long along = paths.along(axis, site);
        toX |= paths.draw(along, chances[2 * axis]);
        toZ |= paths.draw(along & ~toX, chances[2 * axis + 1]);
      }
      paths.x[site] = present & ~toZ;
      paths.z[site] = present & ~toX;
      paths.work += 8;
    }
  }

  /** A run of gates on a pair, as cheaply as its chances allow. */
  static Step onPair(int a, int b, double[] chances) {
    int images = 0;
    for (int bit = 0; bit < 4; bit++) {
      int row = ((1 << bit) - 1) * ON_PAIR;
      int to = 0;
      while (to < ON_PAIR && chances[row + to] < 1 - NEVER) {
        to++;
      }
      if (to == ON_PAIR) {
        return Mix.of(a, b, chances);
      }
      images |= (to + 1) << (4 * bit);
    }
    return new Clifford(a, b, images);
  }

  /**
   * One that maps each Pauli to one.
   *
   * @param images in four bits each, the codes of what becomes of X and Z on a, and then on b
   */
  record Clifford(int a, int b, int images) implements Step {
    @Override
    public void walk(Paths paths) {
      long xa = paths.x[a];
      long za = paths.z[a];
      long xb = paths.x[b];
      long zb = paths.z[b];
      paths.x[a] = image(0, xa, za, xb, zb);
      paths.z[a] = image(1, xa, za, xb, zb);
      paths.x[b] = image(2, xa, za, xb, zb);
      paths.z[b] = image(3, xa, za, xb, zb);
    }

    private long image(int bit, long xa, long za, long xb, long zb) {
      long has = images >> bit;
      return (xa & -(has & 1))
          ^ (za & -(has >> 4 & 1))
          ^ (xb & -(has >> 8 & 1))
          ^ (zb & -(has >> 12 & 1));
    }
  }

  /**
   * Any other, where each path draws by itself.
   *
   * @param outcomes from {@code first[code - 1]} on, each outcome's code in the lowest four bits,
   *     and above them the chance of it and those before it
   */
  record Mix(int a, int b, int[] first, int[] outcomes) implements Step {
    private static final int WHOLE = Integer.MAX_VALUE >> 4;

    static Mix of(int a, int b, double[] chances) {
      int[] first = new int[ON_PAIR];
      int[] outcomes = new int[chances.length];
      int count = 0;
      for (int from = 0; from < ON_PAIR; from++) {
        first[from] = count;
        double sum = 0;
        for (int to = 0; to < ON_PAIR; to++) {
          if (chances[from * ON_PAIR + to] >= NEVER) {
            sum += chances[from * ON_PAIR + to];
            outcomes[count++] = (int) (Math.min(1, sum) * WHOLE) << 4 | (to + 1);
          }
        }
        outcomes[count - 1] |= WHOLE << 4;
      }
      return new Mix(a, b, first, Arrays.copyOf(outcomes, count));
    }

    @Override
    public void walk(Paths paths) {
      long xa = paths.x[a];
      long za = paths.z[a];
      long xb = paths.x[b];
      long zb = paths.z[b];
      for (long left = xa | za | xb | zb; left != 0; left &= left - 1) {
        int p = Long.numberOfTrailingZeros(left);
        long code = (xa >> p & 1) | (za >> p & 1) << 1 | (xb >> p & 1) << 2 | (zb >> p & 1) << 3;
        int drawn = paths.random.nextInt() & (WHOLE << 4);
        int at = first[(int) code - 1];
        while (outcomes[at] < drawn) {
          at++;
        }
        long change = code ^ outcomes[at];
        xa ^= (change & 1) << p;
        za ^= (change >> 1 & 1) << p;
        xb ^= (change >> 2 & 1) << p;
        zb ^= (change >> 3 & 1) << p;
        paths.work++;
      }
      paths.x[a] = xa;
      paths.z[a] = za;
      paths.x[b] = xb;
      paths.z[b] = zb;
    }
  }

  /** An instruction on three or more sites, of which nothing is known. */
  record Scramble(int[] sites) implements Step {
    @Override
    public void walk(Paths paths) {
      long left = 0;
      for (int site : sites) {
        left |= paths.x[site] | paths.z[site];
        paths.x[site] = paths.z[site] = 0;
      }
      while (left != 0) {
        long among = left;
        for (int site : sites) {
          paths.x[site] |= among & paths.random.nextLong();
          paths.z[site] |= among & paths.random.nextLong();
          left &= ~(paths.x[site] | paths.z[site]);
        }
      }
    }
  }

  /** A measurement that more follows. No X or Y passes it. */
  record Dephasing(int site) implements Step {
    @Override
    public void walk(Paths paths) {
      paths.weigh(paths.x[site], 0);
    }
  }

  /**
   * The gates after a site's start or a reset, and the |0> before them. A path is not drawn there,
   * but weighed by its chance of arriving as Z, which leaves far more that count.
   */
  record Start(int site, double[] chances) implements Step {
    @Override
    public void walk(Paths paths) {
      for (int axis = 0; axis < 3; axis++) {
        double chance = chances[3 * axis + Transfers.Z];
        paths.weigh(paths.along(axis, site), chance < NEVER ? 0 : chance);
      }
      paths.x[site] = paths.z[site] = 0;
    }
  }
}
