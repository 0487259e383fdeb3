package dev.quell.pricing;

import dev.quell.circuit.Node.Fusion;
import dev.quell.circuit.Operation;
import dev.quell.cost.Schedule;

/** For a compiled circuit: each gate is one of the device's own, so no pulse is assumed. */
record AsWritten(Schedule schedule) implements Lowering {
  @Override
  public void gate(Operation.Gate gate, int[] sites) {
    if (sites.length == 1) {
      schedule.bareGate(gate, sites[0]);
    } else {
      schedule.bareGate(schedule.model().device().graph().edge(sites[0], sites[1]));
    }
    schedule.acts(gate, sites);
  }

  @Override
  public void fusedSwap(Operation.Gate gate, Fusion fusion, int[] sites) {
    throw new IllegalStateException("a compiled circuit has no fused swap");
  }

  @Override
  public void basisChange(Operation.Gate gate, int[] sites) {
    schedule.pulses(sites[0], 1);
    schedule.acts(gate, sites);
  }

  @Override
  public void finish(int[] sites) {}

  @Override
  public void fence(Operation operation, int[] sites) {
    schedule.fenceOn(operation, sites);
  }
}
