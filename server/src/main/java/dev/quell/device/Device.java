package dev.quell.device;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A calibrated chip. Edge {@code e} of its graph is {@code coupler(e)}. Immutable. */
public final class Device {
  private final List<Site> sites;
  private final List<Coupler> couplers;
  private final List<Crosstalk> crosstalk;
  private final String mainGate;
  private final String secondGate;
  private final Map<String, Instruction> instructions = new LinkedHashMap<>();
  private final IdleErrors idleErrors;
  private final CouplingGraph graph;

  /** A chip whose gate is cz, and whose sites can all run everything. */
  public Device(List<Site> sites, List<Coupler> couplers, List<Crosstalk> crosstalk) {
    this(sites, couplers, crosstalk, "cz", "", List.of());
  }

  /** Crosstalk on a pair of sites that is not among {@code couplers} is left out. */
  public Device(
      List<Site> sites,
      List<Coupler> couplers,
      List<Crosstalk> crosstalk,
      String mainGate,
      String secondGate,
      List<Instruction> instructions) {
    this(sites, couplers, crosstalk, mainGate, secondGate, instructions, IdleErrors.NONE);
  }

  private Device(
      List<Site> sites,
      List<Coupler> couplers,
      List<Crosstalk> crosstalk,
      String mainGate,
      String secondGate,
      List<Instruction> instructions,
      IdleErrors idleErrors) {
    this.idleErrors = idleErrors;
    this.sites = List.copyOf(sites);
    this.couplers = List.copyOf(couplers);
    this.mainGate = mainGate;
    this.secondGate = secondGate;
    instructions.forEach(each -> this.instructions.put(each.name(), each));
    graph =
        new CouplingGraph(
            sites.size(), couplers.stream().map(c -> new int[] {c.low(), c.high()}).toList());
    this.crosstalk =
        crosstalk.stream().filter(row -> graph.edge(row.first(), row.second()) >= 0).toList();
  }

  /** The same sites with other couplers and instructions. */
  public Device with(List<Coupler> otherCouplers, List<Instruction> otherInstructions) {
    return new Device(
        sites, otherCouplers, crosstalk, mainGate, secondGate, otherInstructions, idleErrors);
  }

  /** The same chip with only some of its couplers. */
  public Device keeping(Predicate<Coupler> kept) {
    return with(couplers.stream().filter(kept).toList(), instructions());
  }

  /** The same chip with all other sites out of service, and without their couplers. */
  public Device confinedTo(BitSet allowed) {
    return new Device(
        IntStream.range(0, size())
            .mapToObj(s -> allowed.get(s) ? site(s) : site(s).outOfService())
            .toList(),
        couplers.stream().filter(c -> allowed.get(c.low()) && allowed.get(c.high())).toList(),
        crosstalk,
        mainGate,
        secondGate,
        instructions(),
        idleErrors);
  }

  public Device with(IdleErrors other) {
    return other.equals(idleErrors)
        ? this
        : new Device(sites, couplers, crosstalk, mainGate, secondGate, instructions(), other);
  }

  public IdleErrors idleErrors() {
    return idleErrors;
  }

  /** The X gate of a site; null if it has none. */
  public Instruction.@Nullable Place pulse(int site) {
    Instruction listed = instructions.get("x");
    if (!site(site).inService()) {
      return null;
    }
    return listed != null
        ? listed.at(site)
        : new Instruction.Place(new int[] {site}, site(site).gateError(), site(site).gateSeconds());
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

  public String mainGate() {
    return mainGate;
  }

  /** Empty if there is none. */
  public String secondGate() {
    return secondGate;
  }

  public List<Instruction> instructions() {
    return List.copyOf(instructions.values());
  }

  /** Null for one that runs anywhere. */
  public @Nullable Instruction instruction(@Nullable String name) {
    return instructions.get(name);
  }

  /** Whether these sites have an instruction. */
  public boolean offers(@Nullable String name, int... sites) {
    Instruction instruction = instructions.get(name);
    return instruction == null || instruction.at(sites) != null;
  }

  public CouplingGraph graph() {
    return graph;
  }
}
