package dev.quell.rpc.codec;

import com.google.common.math.Quantiles;
import dev.quell.InvalidInputException;
import dev.quell.device.CouplingGraph;
import dev.quell.device.Device;
import dev.quell.device.IdleErrors;
import dev.quell.device.IdleErrors.Decoupling;
import dev.quell.device.IdleErrors.Zz;
import dev.quell.v1.ZzRow;
import dev.quell.v1.ZzTable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Checks the static ZZ and the detuning of a device message. */
final class IdleErrorsReader {
  private static final double MOST_HERTZ = 1e9;

  /** No maker publishes detunings, so this is an assumption. */
  private static final double TYPICAL_DETUNING = 3e3;

  /**
   * Near the medians that IBM publishes for its chips with fixed couplers, and with tunable ones.
   */
  private static final double TYPICAL_FIXED_ZZ = 60e3;

  private static final double TYPICAL_TUNABLE_ZZ = 5e3;

  private record Pair(int low, int high) {}

  /** So that the order of the rows cannot change a sum. */
  private static final Comparator<Pair> ORDER =
      Comparator.comparingInt(Pair::low).thenComparingInt(Pair::high);

  private IdleErrorsReader() {}

  /** The couplers are all those of the message. */
  static IdleErrors read(dev.quell.v1.Device message, CouplingGraph couplers) {
    ZzTable table = message.getZzTable();
    Map<Pair, Double> hertz = new TreeMap<>(ORDER);
    for (int i = 0; i < table.getRowsCount(); i++) {
      note("device.zz_table.rows[" + i + "]", table.getRows(i), couplers, hertz);
    }
    if (table.getFillGaps() && !hertz.isEmpty()) {
      fill(hertz, couplers, Quantiles.median().compute(hertz.values()));
    }
    return of(message, hertz);
  }

  static double typicalZz(Device device) {
    return List.of("ecr", "cx").contains(device.mainGate()) ? TYPICAL_FIXED_ZZ : TYPICAL_TUNABLE_ZZ;
  }

  static IdleErrors withZzEverywhere(
      dev.quell.v1.Device message, CouplingGraph couplers, double zz) {
    Map<Pair, Double> hertz = new TreeMap<>(ORDER);
    fill(hertz, couplers, zz);
    double detuning = message.hasDetuningHertz() ? message.getDetuningHertz() : TYPICAL_DETUNING;
    return new IdleErrors(of(message, hertz).zz(), detuning, Decoupling.NONE);
  }

  private static void fill(Map<Pair, Double> hertz, CouplingGraph couplers, double standIn) {
    for (int edge = 0; edge < couplers.edgeCount(); edge++) {
      hertz.putIfAbsent(new Pair(couplers.low(edge), couplers.high(edge)), standIn);
    }
  }

  private static IdleErrors of(dev.quell.v1.Device message, Map<Pair, Double> hertz) {
    double given = message.getDetuningHertz();
    Checks.require(
        given >= 0 && given <= MOST_HERTZ,
        "device.detuning_hertz",
        given,
        "is not from 0 to 1e9 hertz");
    List<Zz> rows =
        hertz.entrySet().stream()
            .filter(row -> row.getValue() != 0)
            .map(row -> new Zz(row.getKey().low, row.getKey().high, row.getValue()))
            .toList();
    double detuning = message.hasDetuningHertz() || rows.isEmpty() ? given : TYPICAL_DETUNING;
    return new IdleErrors(rows, detuning, Decoupling.NONE);
  }

  private static void note(
      String field, ZzRow row, CouplingGraph couplers, Map<Pair, Double> hertz) {
    int first =
        Checks.index(
            field + ".coupler.first", row.getCoupler().getFirst(), couplers.size(), "sites");
    int second =
        Checks.index(
            field + ".coupler.second", row.getCoupler().getSecond(), couplers.size(), "sites");
    if (first == second || (!row.getUnlisted() && couplers.edge(first, second) < 0)) {
      throw new InvalidInputException(
          field + ".coupler", "(%d, %d) is not in the coupling map".formatted(first, second));
    }
    double value = row.getHertz();
    if (!(Math.abs(value) <= MOST_HERTZ)) {
      throw new InvalidInputException(
          field + ".hertz",
          "%s for (%d, %d) is not from -1e9 to 1e9".formatted(value, first, second));
    }
    Double earlier = hertz.put(new Pair(Math.min(first, second), Math.max(first, second)), value);
    if (earlier != null && earlier != value) {
      throw new InvalidInputException(
          field + ".hertz", "(%d, %d) has both %s and %s".formatted(first, second, earlier, value));
    }
  }
}
