package dev.quell.rpc;

import dev.quell.circuit.StandardGate;
import dev.quell.coloring.ExperimentScheduler;
import dev.quell.routing.tap.TapSettings;
import dev.quell.rpc.ServerSettings.Capacity;
import dev.quell.solver.Solver;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.GetCapabilitiesResponse;
import dev.quell.v1.Method;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.ServerMethodDefinition;
import io.grpc.stub.ServerCalls;
import java.util.List;

/** GetCapabilities. It never waits in the queue. */
final class Capabilities {
  private Capabilities() {}

  static ServerMethodDefinition<RawMessage, GetCapabilitiesResponse> method(
      Solvers solvers, Capacity capacity) {
    return ServerMethodDefinition.create(
        Calls.withRawRequests(RoutingServiceGrpc.getGetCapabilitiesMethod()),
        ServerCalls.asyncUnaryCall(
            (request, responses) -> {
              responses.onNext(describe(solvers, capacity));
              responses.onCompleted();
            }));
  }

  private static GetCapabilitiesResponse describe(Solvers solvers, Capacity capacity) {
    List<String> available = solvers.available().stream().map(Solver::name).toList();
    return GetCapabilitiesResponse.newBuilder()
        .setVersion(Version.current())
        .addMethods(Method.METHOD_SEARCH)
        .addAllMethods(available.isEmpty() ? List.of() : List.of(Method.METHOD_TAP))
        .addAllSolvers(available)
        .addAllGates(StandardGate.BY_NAME.keySet())
        .setLimits(
            dev.quell.v1.Limits.newBuilder()
                .setMaxMessageBytes(Limits.MESSAGE_BYTES)
                .setMaxSites(Limits.SITES)
                .setMaxOperations(Limits.OPERATIONS)
                .setMaxClbits(Limits.CLBITS)
                .setMaxNesting(Limits.NESTING)
                .setMaxExits(Limits.EXITS)
                .setMaxSeconds(capacity.maxSeconds())
                .setMaxQueue(capacity.queue())
                .setMaxExperiments(Limits.EXPERIMENTS)
                .setMaxExperimentConflicts(ExperimentScheduler.MOST_CONFLICTS)
                .setMaxTapQubits(TapSettings.MOST_QUBITS)
                .setMaxTapBlocks(TapSettings.MOST_BLOCKS)
                .setMaxTapVariables(TapSettings.MOST_VARIABLES))
        .build();
  }
}
