package dev.quell.routing.windows;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Objective;
import dev.quell.plan.Ends;
import dev.quell.plan.Layout;
import dev.quell.plan.Plan;
import dev.quell.plan.Promise;
import dev.quell.plan.Renumbering;
import dev.quell.routing.request.Part;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes a circuit's windows, each from where its neighbour leaves the qubits, and joins the plans.
 *
 * <p>A rewriting cannot be told where to end. So the first window that may be rewritten, the
 * anchor, is routed first. A window before it must end where it begins.
 */
public final class Joiner {
  /** A window with a smaller share of the gates gets the least effort: there may be thousands. */
  private static final double SMALL = 0.05;

  private final Request request;
  private final Circuit circuit;
  private final List<Window> windows;
  private final BiFunction<Request, StopCondition, Part> router;
  private final int anchor;
  private final int gates;

  public Joiner(
      Request request, List<Window> windows, BiFunction<Request, StopCondition, Part> router) {
    this.request = request;
    this.windows = windows;
    this.router = router;
    circuit = request.circuit().unobserved();
    anchor = windows.get(0).rewritable() ? 0 : 1;
    gates = windows.stream().mapToInt(Window::gates).sum();
  }

  /**
   * The plan of the windows, with the rest of the largest one's result.
   *
   * @param usualStart a layout that suits the whole circuit and meets its pins
   */
  public Part join(int[] usualStart, Effort effort, StopCondition stop) {
    Part[] parts = new Part[windows.size()];
    boolean choosesLayout = request.ends().areFree() && anchorHasEveryPair();
    int first = choosesLayout ? anchor : 0;
    int[] start = usualStart;
    int[] layout = choosesLayout ? null : usualStart;
    int gatesLeft = gates;
    for (int i = first; i < parts.length; i++) {
      int own = Math.max(1, windows.get(i).gates());
      StopCondition share = stop.share(Math.max(1, Math.round((float) gatesLeft / own)));
      parts[i] = route(i, Ends.of(layout, null), effort, share);
      start = i == first ? parts[i].result().plan().initialLayout() : start;
      layout = parts[i].result().plan().finalLayout();
      gatesLeft -= own;
    }
    if (first > 0) {
      parts[0] = route(0, Ends.of(null, ofOwnQubits(start)), effort, stop.forAnotherPlan());
      int[] origins = Plan.origins(parts[0].result().plan().steps(), request.device().size());
      start = IntStream.of(start).map(site -> origins[site]).toArray();
    }
    return joined(List.of(parts), start);
  }

  /** If it does not, it would put a qubit that interacts elsewhere out of everyone's reach. */
  private boolean anchorHasEveryPair() {
    BitSet paired = new BitSet();
    IntStream.of(windows.get(anchor).operations())
        .mapToObj(circuit::operation)
        .filter(Operation::needsCoupler)
        .forEach(operation -> IntStream.of(operation.qubits()).forEach(paired::set));
    return !circuit.anywhere(
        each -> each.mayNeedSwaps() && !IntStream.of(each.qubits()).allMatch(paired::get));
  }

  /** Only of the first window's qubits. The others begin wherever its swaps take them from. */
  private int[] ofOwnQubits(int[] layout) {
    int[] pins = Layout.empty(layout.length);
    IntStream.of(windows.get(0).operations())
        .flatMap(index -> IntStream.of(circuit.operation(index).qubits()))
        .forEach(qubit -> pins[qubit] = layout[qubit]);
    return pins;
  }

  private Part route(int number, Ends ends, Effort effort, StopCondition stop) {
    Window window = windows.get(number);
    List<Operation> operations = new ArrayList<>();
    IntStream.of(window.operations()).mapToObj(circuit::operation).forEach(operations::add);
    if (ends.areFree()) {
      operations.addAll(othersNeeds(number));
    }
    Request part =
        request
            .with(circuit.with(operations, List.of()), null)
            .withEnds(ends)
            .promising(Promise.OPERATOR)
            .at(window.gates() < SMALL * gates ? Effort.FAST : effort);
    return router.apply(part, stop);
  }

  /**
   * So that a window chooses working sites with good readout, it is shown each instruction that
   * other windows run on a qubit, once. Their steps are left out again.
   */
  private List<Operation> othersNeeds(int number) {
    record Need(int qubit, @Nullable String instruction) {}
    List<Need> needs = new ArrayList<>();
    List<Operation> others =
        Stream.concat(windows.stream().limit(number), windows.stream().skip(number + 1))
            .flatMapToInt(window -> IntStream.of(window.operations()))
            .mapToObj(circuit::operation)
            .toList();
    circuit
        .with(others, List.of())
        .forEachOperation(
            each -> {
              if (each.qubits().length == 1 && !each.isControlFlow() && !each.isBarrier()) {
                needs.add(new Need(each.qubits()[0], each.instruction()));
              }
            });
    return needs.stream()
        .distinct()
        .map(need -> Operation.on(new Operation.BodyUse(need.instruction, 1), need.qubit))
        .toList();
  }

  private Part joined(List<Part> parts, int[] start) {
    List<Plan.Step> steps = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      int[] operations = windows.get(i).operations();
      parts.get(i).result().plan().steps().stream()
          .filter(step -> !(step instanceof Plan.Apply own && own.operation() >= operations.length))
          .map(new Renumbering(operations)::of)
          .forEach(steps::add);
    }
    Objective objective = request.objective();
    double plain = parts.stream().mapToDouble(part -> part.value(objective) / part.margin()).sum();
    double charged = parts.stream().mapToDouble(part -> part.value(objective)).sum();
    Result largest =
        parts.stream()
            .max(
                Comparator.comparing((Part part) -> part.result().plan().rewrites())
                    .thenComparingInt(part -> part.result().estimate().gates()))
            .orElseThrow()
            .result();
    int[] end = parts.get(parts.size() - 1).result().plan().finalLayout();
    Result result = largest.with(new Plan(start, end, steps));
    boolean timedOut =
        parts.stream().anyMatch(p -> p.result().stopReason() == Result.StopReason.TIME_LIMIT);
    return new Part(timedOut ? result.cutShort() : result, plain > 0 ? charged / plain : 1);
  }
}
