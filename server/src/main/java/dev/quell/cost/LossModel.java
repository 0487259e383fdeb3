package dev.quell.cost;

import dev.quell.circuit.Operation;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.device.Instruction;
import dev.quell.device.Instruction.Place;
import dev.quell.device.Site;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * A device's calibration as losses, which add up: an error e is a loss of -ln(1 - e).
 *
 * <p>The one-qubit gates around a native two-qubit gate are known only after the client has
 * translated the plan, so each native gate is charged a typical number of pulses on both sites.
 *
 * <p>Instructions on one site are numbered as kinds. A site that lacks one prices it as dead, which
 * steers the searches away.
 */
public final class LossModel {
  public static final int PULSE = 0;
  public static final int READOUT = 1;

  /** Pulses per site and native gate, as counted in circuits that Qiskit had optimised. */
  private static final double PULSES_PER_CX = 0.4;

  private static final double PULSES_PER_OTHER_GATE = 1.1;

  /**
   * What each gate on an edge costs a spectator.
   *
   * @param isDrift false for a row of the crosstalk table; true if it only steers the searches
   */
  public record Leak(int edge, int spectator, double loss, boolean isDrift) {}

  /** A two-qubit gate on each edge, or an instruction on each site. */
  private record Table(double[] loss, double[] seconds) {
    Table(int size) {
      this(new double[size], new double[size]);
    }
  }

  private final Device device;
  private final Table mainGate;
  private final Table secondGate;
  private final Map<String, Integer> kinds = new HashMap<>();
  private final Table[] onSites;
  private final double[][] sortedLosses;
  private final double[] waitingRate;
  private final Leak[][] leaksFrom;
  private final Leak[][] leaksOnto;
  private final boolean hasLeaks;
  private final DriftForecast drift;

  public LossModel(Device device) {
    this.device = device;
    waitingRate = new double[device.size()];
    Arrays.setAll(waitingRate, s -> device.site(s).relaxationRate());
    onSites = siteTables();
    sortedLosses =
        Stream.of(onSites)
            .map(table -> DoubleStream.of(table.loss).sorted().toArray())
            .toArray(double[][]::new);
    int edges = device.couplers().size();
    mainGate = new Table(edges);
    secondGate = new Table(edges);
    for (int e = 0; e < edges; e++) {
      Coupler c = device.coupler(e);
      setGate(mainGate, e, c.avoidsMain());
      setGate(secondGate, e, c.usesSecond());
    }
    List<List<Leak>> from = emptyLists(edges);
    List<List<Leak>> onto = emptyLists(device.size());
    List<Leak> leaks = new ArrayList<>();
    for (Crosstalk row : device.crosstalk()) {
      int edge = device.graph().edge(row.first(), row.second());
      leaks.add(new Leak(edge, row.spectator(), loss(row.addedError()), false));
    }
    drift = new DriftForecast(device);
    leaks.addAll(drift.leaks(mainGate.loss, mainGate.seconds));
    for (Leak leak : leaks) {
      from.get(leak.edge).add(leak);
      onto.get(leak.spectator).add(leak);
    }
    hasLeaks = !leaks.isEmpty();
    leaksFrom = from.stream().map(list -> list.toArray(new Leak[0])).toArray(Leak[][]::new);
    leaksOnto = onto.stream().map(list -> list.toArray(new Leak[0])).toArray(Leak[][]::new);
  }

  private Table[] siteTables() {
    List<Table> tables = new ArrayList<>();
    tables.add(everywhere(Site::gateError, Site::gateSeconds));
    kinds.put(Instruction.MEASURE, tables.size());
    tables.add(everywhere(Site::readoutError, Site::readoutSeconds));
    kinds.put(Instruction.RESET, tables.size());
    tables.add(everywhere(site -> 0, Site::resetSeconds));
    for (Instruction instruction : device.instructions()) {
      if (instruction.width() == 1) {
        if (kinds.putIfAbsent(instruction.name(), tables.size()) == null) {
          tables.add(new Table(device.size()));
        }
        Table table = tables.get(Objects.requireNonNull(kinds.get(instruction.name())));
        Arrays.fill(table.loss, loss(1));
        for (Place place : instruction.places()) {
          table.loss[place.sites()[0]] = loss(place.error());
          table.seconds[place.sites()[0]] = place.seconds();
        }
      }
    }
    return tables.toArray(new Table[0]);
  }

  private Table everywhere(ToDoubleFunction<Site> error, ToDoubleFunction<Site> seconds) {
    Table table = new Table(device.size());
    Arrays.setAll(table.loss, s -> loss(error.applyAsDouble(device.site(s))));
    Arrays.setAll(table.seconds, s -> seconds.applyAsDouble(device.site(s)));
    return table;
  }

  private void setGate(Table table, int edge, boolean second) {
    Coupler c = device.coupler(edge);
    double pulses =
        !second && device.mainGate().equals("cx") ? PULSES_PER_CX : PULSES_PER_OTHER_GATE;
    table.loss[edge] =
        loss(second ? c.secondError() : c.error())
            + pulses * (loss(PULSE, c.low()) + loss(PULSE, c.high()));
    table.seconds[edge] =
        (second ? c.secondSeconds() : c.seconds())
            + pulses * Math.max(seconds(PULSE, c.low()), seconds(PULSE, c.high()));
  }

  private static List<List<Leak>> emptyLists(int count) {
    return Stream.<List<Leak>>generate(ArrayList::new).limit(count).toList();
  }

  /** A gate cannot do worse than depolarise fully, at error 3/4. */
  public static double loss(double error) {
    return -StrictMath.log1p(-Math.min(error, 0.75));
  }

  public Device device() {
    return device;
  }

  /** Of one main gate with its pulses, or of the second gate where that replaces it. */
  public double gateLoss(int edge) {
    return mainGate.loss[edge];
  }

  public double gateSeconds(int edge) {
    return mainGate.seconds[edge];
  }

  /** Of one second gate with its pulses, or of the main gate where that replaces it. */
  public double secondGateLoss(int edge) {
    return secondGate.loss[edge];
  }

  public double secondGateSeconds(int edge) {
    return secondGate.seconds[edge];
  }

  /** The kind of an instruction on one site, or -1 if it has no calibration. */
  public int kindOf(Operation operation) {
    if (operation.action() instanceof Operation.BodyUse use && use.instruction() == null) {
      return PULSE;
    }
    return operation.qubits().length == 1 ? kinds.getOrDefault(operation.instruction(), -1) : -1;
  }

  public double loss(int kind, int site) {
    return onSites[kind].loss[site];
  }

  /** By site. Not to be written to. */
  double[] losses(int kind) {
    return onSites[kind].loss;
  }

  double lossAt(int kind, double quantile) {
    double[] sorted = sortedLosses[kind];
    return sorted[Math.min(sorted.length - 1, (int) (quantile * sorted.length))];
  }

  public double seconds(int kind, int site) {
    return onSites[kind].seconds[site];
  }

  /** How long an operation that is no gate takes on a site. */
  public double seconds(Operation fence, int site) {
    if (fence.action() instanceof Operation.Delay delay) {
      return delay.seconds();
    }
    int kind = kindOf(fence);
    return kind < 0 ? 0 : fence.times() * seconds(kind, site);
  }

  /** Loss per idle second. */
  public double waitingRate(int site) {
    return waitingRate[site];
  }

  DriftForecast drift() {
    return drift;
  }

  public boolean hasLeaks() {
    return hasLeaks;
  }

  public Leak[] leaksFrom(int edge) {
    return leaksFrom[edge];
  }

  public Leak[] leaksOnto(int site) {
    return leaksOnto[site];
  }
}
