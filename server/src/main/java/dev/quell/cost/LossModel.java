package dev.quell.cost;

import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A device's calibration as losses, which add up: an error e is a loss of -ln(1 - e).
 *
 * <p>The one-qubit gates around a native two-qubit gate are known only after the client has
 * translated the plan, so each native gate is charged a typical number of pulses on both sites.
 */
public final class LossModel {
  /** Pulses per site and native gate, as counted in circuits that Qiskit had optimised. */
  private static final double PULSES_PER_CX = 0.4;

  private static final double PULSES_PER_OTHER_GATE = 1.1;

  /** A row of the crosstalk table. */
  public record Leak(int edge, int spectator, double loss) {}

  private final Device device;
  private final double[] gateLoss;
  private final double[] gateSeconds;
  private final double[] pulseLoss;
  private final double[] readoutLoss;
  private final double[] waitingRate;
  private final Leak[][] leaksFrom;
  private final Leak[][] leaksOnto;

  public LossModel(Device device) {
    this.device = device;
    pulseLoss = new double[device.size()];
    readoutLoss = new double[device.size()];
    waitingRate = new double[device.size()];
    Arrays.setAll(pulseLoss, s -> loss(device.site(s).gateError()));
    Arrays.setAll(readoutLoss, s -> loss(device.site(s).readoutError()));
    Arrays.setAll(waitingRate, s -> device.site(s).relaxationRate());

    double pulses = device.nativeCx() ? PULSES_PER_CX : PULSES_PER_OTHER_GATE;
    gateLoss = new double[device.couplers().size()];
    gateSeconds = new double[gateLoss.length];
    for (int e = 0; e < gateLoss.length; e++) {
      Coupler coupler = device.coupler(e);
      int a = coupler.low();
      int b = coupler.high();
      gateLoss[e] = loss(coupler.error()) + pulses * (pulseLoss[a] + pulseLoss[b]);
      gateSeconds[e] =
          coupler.seconds()
              + pulses * Math.max(device.site(a).gateSeconds(), device.site(b).gateSeconds());
    }

    List<List<Leak>> from = emptyLists(gateLoss.length);
    List<List<Leak>> onto = emptyLists(device.size());
    for (Crosstalk row : device.crosstalk()) {
      int edge = device.graph().edge(row.first(), row.second());
      Leak leak = new Leak(edge, row.spectator(), loss(row.addedError()));
      from.get(edge).add(leak);
      onto.get(row.spectator()).add(leak);
    }
    leaksFrom = from.stream().map(list -> list.toArray(new Leak[0])).toArray(Leak[][]::new);
    leaksOnto = onto.stream().map(list -> list.toArray(new Leak[0])).toArray(Leak[][]::new);
  }

  private static List<List<Leak>> emptyLists(int count) {
    List<List<Leak>> lists = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      lists.add(new ArrayList<>());
    }
    return lists;
  }

  /** A gate cannot do worse than depolarise fully, at error 3/4. */
  private static double loss(double error) {
    return -StrictMath.log1p(-Math.min(error, 0.75));
  }

  public Device device() {
    return device;
  }

  /** Of one native gate with its pulses. */
  public double gateLoss(int edge) {
    return gateLoss[edge];
  }

  /** Of one native gate with its pulses. */
  public double gateSeconds(int edge) {
    return gateSeconds[edge];
  }

  public double pulseLoss(int site) {
    return pulseLoss[site];
  }

  public double readoutLoss(int site) {
    return readoutLoss[site];
  }

  /** Loss per idle second. */
  public double waitingRate(int site) {
    return waitingRate[site];
  }

  public Leak[] leaksFrom(int edge) {
    return leaksFrom[edge];
  }

  public Leak[] leaksOnto(int site) {
    return leaksOnto[site];
  }
}
