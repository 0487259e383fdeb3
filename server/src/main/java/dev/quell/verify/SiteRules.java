package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.device.Device;
import dev.quell.plan.Plan;
import dev.quell.plan.Plan.Step;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Checks where and when the steps of a replayed plan run. Linear time. */
final class SiteRules {
  private SiteRules() {}

  static void check(Circuit circuit, Device device, Plan plan) {
    checkSites(circuit, device, plan.steps());
    checkEnding(circuit, plan.steps());
  }

  /** Nothing runs on a site that is out of service, or that lacks the instruction. */
  private static void checkSites(Circuit circuit, Device device, List<Step> steps) {
    for (Step step : steps) {
      if (step instanceof Plan.Flow routed) {
        ControlFlow flow = (ControlFlow) circuit.operation(routed.operation()).action();
        for (int i = 0; i < flow.bodies().size(); i++) {
          checkSites(flow.bodies().get(i).circuit(), device, routed.bodies().get(i));
        }
        continue;
      }
      if (step instanceof Plan.Apply apply) {
        Operation operation = circuit.operation(apply.operation());
        if (!device.offers(operation.instruction(), step.sites())) {
          throw new WrongPlanException(
              "there is no %s on %s"
                  .formatted(operation.instruction(), Arrays.toString(step.sites())));
        }
        if (operation.isBarrier()
            || operation.isControlFlow()
            || operation.action() instanceof Operation.Delay) {
          continue;
        }
      }
      for (int site : step.sites()) {
        if (!device.site(site).inService()) {
          throw new WrongPlanException("site " + site + " is out of service");
        }
      }
    }
  }

  /** An operation that no operation on several qubits waits for comes after every swap. */
  private static void checkEnding(Circuit circuit, List<Step> steps) {
    BitSet awaited = new BitSet();
    BitSet wiresAwaited = new BitSet();
    for (int index = circuit.operations().size() - 1; index >= 0; index--) {
      Operation operation = circuit.operation(index);
      int[] wires = circuit.wires(index);
      boolean waitedFor = joinsQubits(operation);
      for (int wire : wires) {
        waitedFor |= wiresAwaited.get(wire);
      }
      for (int i = 0; waitedFor && i < wires.length; i++) {
        wiresAwaited.set(wires[i]);
      }
      awaited.set(index, waitedFor);
    }
    int early = -1;
    for (Step step : steps) {
      if (step instanceof Plan.Apply apply && !awaited.get(apply.operation())) {
        early = apply.operation();
      } else if (early >= 0
          && (step instanceof Plan.Swap
              || step instanceof Plan.FusedSwap
              || step instanceof Plan.Rewrite)) {
        throw new WrongPlanException(
            "a swap follows operation " + early + ", which nothing waits for");
      }
    }
  }

  private static boolean joinsQubits(Operation operation) {
    return operation.action() instanceof ControlFlow flow
        ? flow.bodies().stream().anyMatch(body -> body.circuit().anywhere(Operation::mayNeedSwaps))
        : operation.mayNeedSwaps();
  }
}
