package dev.quell.device;

import java.util.List;
import java.util.function.Predicate;

/** A calibrated chip. Edge {@code e} of its graph is {@code coupler(e)}. Immutable. */
public final class Device {
  private final List<Site> sites;
  private final List<Coupler> couplers;
  private final List<Crosstalk> crosstalk;
  private final boolean nativeCx;
  private final CouplingGraph graph;

  /** Crosstalk on a pair of sites that is not among {@code couplers} is left out. */
  public Device(
      List<Site> sites, List<Coupler> couplers, List<Crosstalk> crosstalk, boolean nativeCx) {
    this.sites = List.copyOf(sites);
    this.couplers = List.copyOf(couplers);
    this.nativeCx = nativeCx;
    graph =
        new CouplingGraph(
            sites.size(), couplers.stream().map(c -> new int[] {c.low(), c.high()}).toList());
    this.crosstalk =
        crosstalk.stream().filter(row -> graph.edge(row.first(), row.second()) >= 0).toList();
  }

  /** The same chip with only some of its couplers. */
  public Device keeping(Predicate<Coupler> kept) {
    return new Device(sites, couplers.stream().filter(kept).toList(), crosstalk, nativeCx);
  }

  public int size() {
    return sites.size();
  }

  public Site site(int site) {
    return sites.get(site);
  }

  public Coupler coupler(int edge) {
    return couplers.get(edge);
  }

  public List<Coupler> couplers() {
    return couplers;
  }

  public List<Crosstalk> crosstalk() {
    return crosstalk;
  }

  /** Whether the native gate is cx itself, so that a swap needs no one-qubit gates. */
  public boolean nativeCx() {
    return nativeCx;
  }

  public CouplingGraph graph() {
    return graph;
  }
}
