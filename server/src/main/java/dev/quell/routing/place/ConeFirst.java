package dev.quell.routing.place;

import static dev.quell.plan.Layout.NONE;

import dev.quell.InvalidInputException;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Matrix;
import dev.quell.circuit.Observable;
import dev.quell.circuit.Operation;
import dev.quell.plan.Layout;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.Effort;
import dev.quell.work.StopCondition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Gives the best sites to the few qubits that local observables depend on.
 *
 * <p>Method: route the observables' light cone alone, then the whole circuit with the cone's qubits
 * pinned where they started, and keep that if its forecast beats the usual plan's. Both take the
 * fast effort. The cone only steers, so the plan has every gate either way.
 */
public final class ConeFirst {
  /** Of the two-qubit gates. A larger cone is placed about as the whole circuit is. */
  private static final double LARGEST_CONE = 0.5;

  private ConeFirst() {}

  /** For a circuit with observables and without control flow. */
  public static Result route(
      Request request, BiFunction<Request, StopCondition, Result> router, StopCondition stop) {
    Result usual = router.apply(request, stop);
    Circuit circuit = request.circuit();
    Circuit cone = coneOf(circuit);
    BitSet seen = cone.usedQubits();
    seen.or(Observable.support(circuit.observables()));
    if (request.tap() != null
        || cone.anywhere(Operation::isAllOnesPhase)
        || pairs(cone) >= LARGEST_CONE * pairs(circuit)
        || seen.stream().allMatch(request.ends()::holds)
        || stop.outOfTime()) {
      return usual;
    }
    try {
      Request alone = request.forPart(cone, request.initialLayout(), Effort.FAST, null);
      int[] start = router.apply(alone, stop.forAnotherPlan()).plan().initialLayout();
      int[] pins = Layout.empty(start.length);
      for (int qubit = 0; qubit < pins.length; qubit++) {
        pins[qubit] = seen.get(qubit) || request.ends().holds(qubit) ? start[qubit] : NONE;
      }
      if (stop.outOfTime()) {
        return usual.cutShort();
      }
      Result pinned =
          router.apply(request.with(circuit, pins).at(Effort.FAST), stop.forAnotherPlan());
      boolean wins =
          SignalChoice.displaces(pinned.estimate(), usual.estimate(), request.objective());
      Result best = wins ? pinned : usual;
      return stop.timedOut() ? best.cutShort() : best;
    } catch (InvalidInputException noRoomForTheRest) {
      return usual;
    }
  }

  private static long pairs(Circuit circuit) {
    return circuit.operations().stream().filter(Operation::needsCoupler).count();
  }

  /** A diagonal gate is outside it as long as the observables are only I and Z on its qubits. */
  private static Circuit coneOf(Circuit circuit) {
    BitSet reached = Observable.support(circuit.observables());
    int[] read = reached.stream().toArray();
    BitSet turned = new BitSet();
    for (Observable observable : circuit.observables()) {
      for (Observable.Term term : observable.terms()) {
        IntStream.range(0, term.qubits().length)
            .filter(i -> term.paulis().charAt(i) != 'Z')
            .forEach(i -> turned.set(term.qubits()[i]));
      }
    }
    List<Operation> inside = new ArrayList<>();
    for (int index = circuit.operations().size() - 1; index >= 0; index--) {
      Operation operation = circuit.operation(index);
      if (operation.isBarrier() || !touches(operation, reached)) {
        continue;
      }
      boolean turns = !operation.isMeasurement() && !isDiagonal(operation);
      if (turns || touches(operation, turned)) {
        inside.add(operation);
        for (int qubit : operation.qubits()) {
          reached.set(qubit);
          turned.set(qubit, turns || turned.get(qubit));
        }
      }
    }
    Collections.reverse(inside);
    return new Circuit(
        circuit.qubitCount(), circuit.clbitCount(), inside, List.of(), read, circuit.observables());
  }

  private static boolean touches(Operation operation, BitSet qubits) {
    return IntStream.of(operation.qubits()).anyMatch(qubits::get);
  }

  private static boolean isDiagonal(Operation operation) {
    if (!(operation.action() instanceof Operation.Gate gate)) {
      return operation.action() instanceof Operation.Delay;
    }
    Matrix matrix = gate.matrix(new SplittableRandom(0));
    return IntStream.range(0, matrix.size())
        .allMatch(
            i -> matrix.re(i, i) * matrix.re(i, i) + matrix.im(i, i) * matrix.im(i, i) > 1 - 1e-12);
  }
}
