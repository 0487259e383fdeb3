package dev.quell.cost;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How often each of some holders, which are qubits or the sites of a route, runs each kind of
 * one-site instruction. It prices putting a holder on a site.
 */
public final class SiteUse {
  private final LossModel model;
  private final int holders;

  /** Only the kinds that occur, so that pricing is usually one product. */
  private int[] kinds = {};

  private double[][] counts = {};
  private double[][] losses = {};

  public SiteUse(LossModel model, int holders) {
    this.model = model;
    this.holders = holders;
  }

  /** Of each qubit of a circuit, without its one-qubit gates. */
  public static SiteUse of(LossModel model, Circuit circuit) {
    SiteUse use = new SiteUse(model, circuit.qubitCount());
    for (Operation operation : circuit.operations()) {
      int kind = model.kindOf(operation);
      if (kind >= 0) {
        use.add(kind, operation.qubits()[0], operation.times());
      }
    }
    for (int qubit : circuit.readAfterwards()) {
      use.add(LossModel.READOUT, qubit, 1);
    }
    return use;
  }

  /** Gives each of {@code count} new holders the mean use of some of these. */
  public SiteUse meanOf(int[] some, int count) {
    SiteUse mean = new SiteUse(model, count);
    for (int k = 0; k < kinds.length; k++) {
      double[] own = counts[k];
      double each = IntStream.of(some).mapToDouble(holder -> own[holder]).average().orElse(0);
      for (int holder = 0; holder < count; holder++) {
        mean.add(kinds[k], holder, each);
      }
    }
    return mean;
  }

  public void add(int kind, int holder, double count) {
    int k = 0;
    while (k < kinds.length && kinds[k] != kind) {
      k++;
    }
    if (k == kinds.length) {
      kinds = Arrays.copyOf(kinds, k + 1);
      counts = Arrays.copyOf(counts, k + 1);
      losses = Arrays.copyOf(losses, k + 1);
      losses[k] = model.losses(kind);
      kinds[k] = kind;
      counts[k] = new double[holders];
    }
    counts[k][holder] += count;
  }

  /** Adds a share of what each holder runs in another. */
  void add(SiteUse other, double share) {
    for (int k = 0; k < other.kinds.length; k++) {
      for (int holder = 0; holder < holders; holder++) {
        add(other.kinds[k], holder, share * other.counts[k][holder]);
      }
    }
  }

  /** Equal for holders that run the same. */
  List<Double> countsOf(int holder) {
    return Stream.of(counts).map(ofKind -> ofKind[holder]).toList();
  }

  public double lossOn(int holder, int site) {
    double loss = 0;
    for (int k = 0; k < kinds.length; k++) {
      loss += counts[k][holder] * losses[k][site];
    }
    return loss;
  }

  /** If each kind ran on the site at a quantile of its losses: 0 is the best, and 1 the worst. */
  public double lossAt(int holder, double quantile) {
    double loss = 0;
    for (int k = 0; k < kinds.length; k++) {
      loss += counts[k][holder] * model.lossAt(kinds[k], quantile);
    }
    return loss;
  }
}
