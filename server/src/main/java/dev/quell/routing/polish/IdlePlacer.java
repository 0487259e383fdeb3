package dev.quell.routing.polish;

import static dev.quell.routing.plan.Layout.NONE;

import dev.quell.cost.LossModel;
import dev.quell.routing.plan.Layout;
import dev.quell.routing.plan.Problem;
import dev.quell.routing.plan.Route;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Places the qubits that are in no block, so that the measured ones end on the best readout. */
public final class IdlePlacer {
  private IdlePlacer() {}

  public static Route complete(Problem problem, Route route) {
    int[] fixed = problem.fixedStart();
    if (fixed != null) {
      return route.startingFrom(fixed);
    }
    int[] active = problem.blocks().activeQubits();
    if (active.length == route.start().length) {
      return route;
    }
    int[] start = Layout.empty(route.start().length);
    for (int qubit : active) {
      start[qubit] = route.start()[qubit];
    }
    int[] everySite = new int[problem.graph().size()];
    Arrays.setAll(everySite, site -> site);
    int[] destination = route.startingFrom(everySite).end(problem.graph());
    Layout taken = new Layout(problem.graph(), start);
    LossModel model = problem.model();
    List<Integer> free =
        IntStream.of(everySite)
            .filter(site -> taken.qubitAt(site) == NONE)
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(
                        site -> !model.device().site(site).inService())
                    .thenComparingDouble(
                        site ->
                            model.readoutLoss(destination[site])
                                + model.pulseLoss(destination[site])))
            .toList();
    List<Integer> idle =
        IntStream.range(0, start.length)
            .filter(qubit -> start[qubit] == NONE)
            .boxed()
            .sorted(
                Comparator.<Integer, Boolean>comparing(qubit -> !problem.blocks().isUsed(qubit))
                    .thenComparingInt(qubit -> -problem.prices().measurements[qubit]))
            .toList();
    for (int i = 0; i < idle.size(); i++) {
      start[idle.get(i)] = free.get(i);
    }
    return route.startingFrom(start);
  }
}
