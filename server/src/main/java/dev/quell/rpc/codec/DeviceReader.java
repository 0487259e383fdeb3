package dev.quell.rpc.codec;

import dev.quell.InvalidInputException;
import dev.quell.circuit.GateFamily;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Site;
import dev.quell.v1.Calibration;
import dev.quell.v1.CouplerCalibration;
import dev.quell.v1.ErrRow;
import dev.quell.v1.SiteCalibration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Checks a device message, fills its gaps with typical values, and builds the device. */
public final class DeviceReader {
  private static final double TYPICAL_COUPLER_ERROR = 0.005;
  private static final double TYPICAL_COUPLER_SECONDS = 100e-9;

  private record Pair(int low, int high) {}

  private final dev.quell.v1.Device message;
  private final Calibration calibration;
  private final int size;

  /** Sorted, so that the order of the message's couplers cannot change the plan. */
  private final Map<Pair, Integer> edges =
      new TreeMap<>(Comparator.comparingInt(Pair::low).thenComparingInt(Pair::high));

  private final List<Crosstalk> droppedRows = new ArrayList<>();
  private final Device device;
  private final Device inService;

  public DeviceReader(dev.quell.v1.Device message) {
    this.message = message;
    calibration = message.getCalibration();
    Checks.present("device.coupling_map", message.hasCouplingMap());
    String field = "device.coupling_map.site_count";
    size = Checks.atMost(field, message.getCouplingMap().getSiteCount(), Limits.SITES);
    if (size == 0) {
      throw new InvalidInputException(field, "0 is not positive");
    }
    List<dev.quell.v1.Coupler> listed = message.getCouplingMap().getCouplersList();
    for (int i = 0; i < listed.size(); i++) {
      edges.put(pair("device.coupling_map.couplers[" + i + "]", listed.get(i)), 0);
    }
    int[] next = {0};
    edges.replaceAll((pair, unnumbered) -> next[0]++);
    List<Site> sites = sites();
    List<Coupler> couplers = couplers(sites);
    String main = calibration.getTwoQubitGate().isEmpty() ? "cz" : calibration.getTwoQubitGate();
    List<Instruction> instructions =
        InstructionReader.read(
            calibration.getInstructionsList(),
            new Device(sites, couplers, List.of(), main, "", List.of()));
    Instruction second =
        instructions.stream()
            .filter(
                each ->
                    GateFamily.of(each.name()) != GateFamily.CX
                        && GateFamily.of(each.name()) != GateFamily.of(main))
            .findFirst()
            .orElse(new Instruction("", List.of()));
    List<Coupler> withSecond =
        couplers.stream().map(coupler -> withSecond(coupler, second)).toList();
    List<Crosstalk> crosstalk = crosstalk(message.getErrTable().getRowsList(), sites, withSecond);
    device = new Device(sites, couplers, crosstalk);
    inService =
        new Device(sites, withSecond, crosstalk, main, second.name(), instructions)
            .keeping(c -> sites.get(c.low()).inService() && sites.get(c.high()).inService())
            .with(IdleErrorsReader.read(message, device.graph()));
  }

  /** Where a gate has figures for both directions, the noisier counts. */
  private static Coupler withSecond(Coupler c, Instruction gate) {
    return Stream.of(gate.at(c.low(), c.high()), gate.at(c.high(), c.low()))
        .filter(Objects::nonNull)
        .max(Comparator.comparingDouble(Place::error))
        .map(p -> new Coupler(c.low(), c.high(), c.error(), c.seconds(), p.error(), p.seconds()))
        .orElse(c);
  }

  /** Without the couplers of sites that are out of service. */
  public Device device() {
    return inService;
  }

  public boolean knowsZz() {
    return message.hasZzTable();
  }

  /** The same as {@link #device}, but with a typical ZZ if none is known. */
  public Device withKnownOrTypicalZz() {
    double typical = IdleErrorsReader.typicalZz(inService);
    return knowsZz()
        ? inService
        : inService.with(IdleErrorsReader.withZzEverywhere(message, device.graph(), typical));
  }

  /** With those couplers, as dead ones, and with only its main gate. */
  public Device wholeDevice() {
    return device;
  }

  /** The crosstalk rows whose coupler is dead or absent. */
  public List<Crosstalk> droppedRows() {
    return droppedRows;
  }

  private Pair pair(String field, dev.quell.v1.Coupler coupler) {
    int first = Checks.index(field + ".first", coupler.getFirst(), size, "sites");
    int second = Checks.index(field + ".second", coupler.getSecond(), size, "sites");
    if (first == second) {
      throw new InvalidInputException(field, "joins site %d to itself".formatted(first));
    }
    return new Pair(Math.min(first, second), Math.max(first, second));
  }

  private List<Site> sites() {
    BitSet outOfService = new BitSet();
    boolean[] seen = new boolean[size];
    for (int i = 0; i < calibration.getSitesCount(); i++) {
      String field = "device.calibration.sites[" + i + "].site";
      int site = Checks.index(field, calibration.getSites(i).getSite(), size, "sites");
      if (seen[site]) {
        throw new InvalidInputException(field, site + " is calibrated twice");
      }
      seen[site] = true;
      outOfService.set(site, calibration.getSites(i).getOutOfService());
    }
    Site typical = Site.TYPICAL;
    double[] gateError =
        column(
            "gate_error",
            SiteCalibration::hasGateError,
            SiteCalibration::getGateError,
            Checks::error,
            typical.gateError());
    double[] gateSeconds =
        column(
            "gate_seconds",
            SiteCalibration::hasGateSeconds,
            SiteCalibration::getGateSeconds,
            Checks::seconds,
            typical.gateSeconds());
    double[] readoutError =
        column(
            "readout_error",
            SiteCalibration::hasReadoutError,
            SiteCalibration::getReadoutError,
            Checks::error,
            typical.readoutError());
    double[] readoutSeconds =
        column(
            "readout_seconds",
            SiteCalibration::hasReadoutSeconds,
            SiteCalibration::getReadoutSeconds,
            Checks::seconds,
            typical.readoutSeconds());
    double[] resetSeconds =
        column(
            "reset_seconds",
            SiteCalibration::hasResetSeconds,
            SiteCalibration::getResetSeconds,
            Checks::seconds,
            typical.resetSeconds());
    double[] t1 =
        column(
            "t1_seconds",
            SiteCalibration::hasT1Seconds,
            SiteCalibration::getT1Seconds,
            DeviceReader::lifetime,
            typical.t1());
    double[] t2 =
        column(
            "t2_seconds",
            SiteCalibration::hasT2Seconds,
            SiteCalibration::getT2Seconds,
            DeviceReader::lifetime,
            typical.t2());
    List<Site> sites = new ArrayList<>();
    for (int s = 0; s < size; s++) {
      sites.add(
          new Site(
              gateError[s],
              gateSeconds[s],
              readoutError[s],
              readoutSeconds[s],
              resetSeconds[s],
              t1[s],
              t2[s],
              !outOfService.get(s)));
    }
    return sites;
  }

  /** The floor keeps the relaxation rate finite. */
  private static double lifetime(String field, double seconds) {
    return Math.max(Checks.positive(field, seconds), 1e-12);
  }

  private double[] column(
      String name,
      Predicate<SiteCalibration> has,
      ToDoubleFunction<SiteCalibration> get,
      ToDoubleBiFunction<String, Double> check,
      double typical) {
    double[] values = missing(size);
    for (int i = 0; i < calibration.getSitesCount(); i++) {
      SiteCalibration entry = calibration.getSites(i);
      if (has.test(entry)) {
        String field = "device.calibration.sites[" + i + "]." + name;
        values[entry.getSite()] = check.applyAsDouble(field, get.applyAsDouble(entry));
      }
    }
    return filled(values, typical, name.endsWith("error"));
  }

  private List<Coupler> couplers(List<Site> sites) {
    Map<Integer, DoubleSummaryStatistics> givenErrors = new HashMap<>();
    Map<Integer, DoubleSummaryStatistics> givenSeconds = new HashMap<>();
    for (int i = 0; i < calibration.getCouplersCount(); i++) {
      String field = "device.calibration.couplers[" + i + "]";
      CouplerCalibration entry = calibration.getCouplers(i);
      Pair pair = pair(field + ".coupler", entry.getCoupler());
      Integer edge = edges.get(pair);
      if (edge == null) {
        throw new InvalidInputException(
            field + ".coupler",
            "(%d, %d) is not in the coupling map".formatted(pair.low, pair.high));
      }
      if (entry.hasGateError()) {
        givenErrors
            .computeIfAbsent(edge, e -> new DoubleSummaryStatistics())
            .accept(Checks.error(field + ".gate_error", entry.getGateError()));
      }
      if (entry.hasGateSeconds()) {
        givenSeconds
            .computeIfAbsent(edge, e -> new DoubleSummaryStatistics())
            .accept(Checks.seconds(field + ".gate_seconds", entry.getGateSeconds()));
      }
    }
    double[] errors = missing(edges.size());
    double[] seconds = missing(edges.size());
    // Which direction a gate will take is not known, so one dead direction is enough.
    givenErrors.forEach((e, given) -> errors[e] = given.getMax() == 1 ? 1 : given.getAverage());
    givenSeconds.forEach((e, given) -> seconds[e] = given.getAverage());
    filled(errors, TYPICAL_COUPLER_ERROR, true);
    filled(seconds, TYPICAL_COUPLER_SECONDS, false);
    List<Coupler> couplers = new ArrayList<>();
    edges.forEach(
        (pair, e) -> {
          boolean inService = sites.get(pair.low).inService() && sites.get(pair.high).inService();
          couplers.add(new Coupler(pair.low, pair.high, inService ? errors[e] : 1, seconds[e]));
        });
    return couplers;
  }

  private static double[] missing(int count) {
    double[] values = new double[count];
    Arrays.fill(values, -1);
    return values;
  }

  /** Errors of 1 stay out of the median, so that a coupler is never presumed dead. */
  private static double[] filled(double[] values, double typical, boolean areErrors) {
    double[] given =
        Arrays.stream(values).filter(v -> v >= 0 && !(areErrors && v == 1)).sorted().toArray();
    double standIn = given.length == 0 ? typical : given[given.length / 2];
    Arrays.setAll(values, i -> values[i] < 0 ? standIn : values[i]);
    return values;
  }

  private List<Crosstalk> crosstalk(List<ErrRow> rows, List<Site> sites, List<Coupler> couplers) {
    List<Crosstalk> kept = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      String field = "device.err_table.rows[" + i + "]";
      ErrRow row = rows.get(i);
      Pair pair = pair(field + ".coupler", row.getCoupler());
      int spectator = Checks.index(field + ".spectator", row.getSpectator(), size, "sites");
      if (spectator == pair.low || spectator == pair.high) {
        throw new InvalidInputException(
            field + ".spectator", spectator + " is on the driven coupler");
      }
      Checks.present(field + ".added_error or err", row.hasAddedError() || row.hasErr());
      double err = row.getErr();
      Checks.require(
          err >= 0 && Double.isFinite(err), field + ".err", err, "is not a ratio of error rates");
      double added =
          row.hasAddedError()
              ? Checks.error(field + ".added_error", row.getAddedError())
              : Math.max(0, (err - 1) * sites.get(spectator).meanError());
      Integer edge = edges.get(pair);
      boolean usable = edge != null && !couplers.get(edge).isDead();
      (usable ? kept : droppedRows).add(new Crosstalk(pair.low, pair.high, spectator, added));
    }
    return kept;
  }
}
