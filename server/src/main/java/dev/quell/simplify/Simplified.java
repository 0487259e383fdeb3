package dev.quell.simplify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Node;
import dev.quell.circuit.Operation;
import dev.quell.plan.Chain;
import dev.quell.plan.Pins;
import dev.quell.plan.Stage;
import dev.quell.states.LeadingClifford;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A circuit after some stages, with an account of what each did.
 *
 * @param sites where its qubits must start, if it was made for some sites
 */
public record Simplified(Chain chain, List<Savings.Removal> removals, Pins sites) {
  /** The most that may be left of a circuit that counts as vanished. */
  private static final double TRACE = 0.05;

  private static final Set<String> BY_INPUT =
      Set.of(KnownPairs.NAME, Tapering.NAME, LeadingClifford.NAME);

  /** With no stage yet. */
  public Simplified(Circuit callers) {
    this(new Chain(callers), List.of(), Pins.none());
  }

  public Simplified on(Pins others) {
    return new Simplified(chain, removals, others);
  }

  public Circuit circuit() {
    return chain.circuit();
  }

  /**
   * After a stage, if there is one, and after cancelling the gates that it has brought together.
   */
  public Simplified then(String name, @Nullable Stage stage) {
    if (stage == null) {
      return this;
    }
    Chain next = chain.then(stage);
    Stage tidying = Inverses.stageFor(next.circuit());
    next = tidying == null ? next : next.then(tidying);
    int operations = circuit().operations().size() - next.circuit().operations().size();
    int gates = twoQubitGates() - twoQubitGates(next.circuit());
    Map<String, Savings.Removal> byStage = new LinkedHashMap<>();
    removals.forEach(removal -> byStage.put(removal.stage(), removal));
    byStage.merge(
        name,
        new Savings.Removal(name, operations, gates),
        (first, again) ->
            new Savings.Removal(
                name, first.operations() + operations, first.twoQubitGates() + gates));
    return new Simplified(next, List.copyOf(byStage.values()), sites);
  }

  /** By their usual number of cx. */
  public int twoQubitGates() {
    return twoQubitGates(circuit());
  }

  private static int twoQubitGates(Circuit circuit) {
    int count = 0;
    for (Operation operation : circuit.operations()) {
      if (operation.action() instanceof Operation.Named named) {
        count += named.gate().cxCount();
      } else if (operation.mayNeedSwaps()) {
        count += Node.SWAP_GATES;
      }
    }
    return count;
  }

  private int removedBy(Set<String> stages) {
    return removals.stream()
        .filter(removal -> stages.contains(removal.stage()))
        .mapToInt(Savings.Removal::twoQubitGates)
        .sum();
  }

  public Savings savings() {
    double infidelity = 0;
    double bound = 0;
    int spares = 0;
    for (Stage stage : chain.stages()) {
      if (stage instanceof Stage.SmallAngles small) {
        infidelity = small.infidelity();
        bound = small.bound();
      } else if (stage instanceof Stage.Spares expansion) {
        spares = expansion.spares().length;
      }
    }
    int byInput = removedBy(BY_INPUT);
    int left = twoQubitGates() + removedBy(Set.of(SmallAngles.NAME));
    return new Savings(removals, infidelity, bound, left < TRACE * (left + byInput), spares);
  }
}
