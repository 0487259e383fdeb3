package dev.quell.plan;

import dev.quell.circuit.Circuit;
import java.util.List;
import java.util.stream.Stream;

/** The circuit that some stages make of the caller's, and the way back for its plans. Immutable. */
public final class Chain {
  private final Circuit circuit;
  private final List<ChainLink> links;

  /** With no stage yet. */
  public Chain(Circuit callers) {
    this(callers, List.of());
  }

  private Chain(Circuit circuit, List<ChainLink> links) {
    this.circuit = circuit;
    this.links = links;
  }

  public Circuit circuit() {
    return circuit;
  }

  public List<Stage> stages() {
    return links.stream().map(ChainLink::stage).toList();
  }

  /** With one more stage, which is for {@link #circuit}. */
  public Chain then(Stage stage) {
    ChainLink link = new ChainLink(circuit, stage);
    return new Chain(link.output(), Stream.concat(links.stream(), Stream.of(link)).toList());
  }

  /** Turns a plan for {@link #circuit} into the same plan for the caller's. */
  public Derivation derive(Plan forLast) {
    Plan plan = forLast;
    for (int i = links.size() - 1; i >= 0; i--) {
      plan = links.get(i).forInput(plan);
    }
    return new Derivation(stages(), forLast, plan);
  }
}
