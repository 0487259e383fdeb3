package dev.quell.rpc.services;

import dev.quell.circuit.StandardGate;
import dev.quell.coloring.ExperimentScheduler;
import dev.quell.rpc.admission.Calls;
import dev.quell.rpc.codec.Limits;
import dev.quell.rpc.codec.RawMessage;
import dev.quell.search.tap.TapSettings;
import dev.quell.solver.Solver;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.GetCapabilitiesResponse;
import dev.quell.v1.Method;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.ServerMethodDefinition;
import io.grpc.stub.ServerCalls;
import java.util.List;

/** GetCapabilities. It never waits in the queue. */
public final class Capabilities {
  private Capabilities() {}

  public static ServerMethodDefinition<RawMessage, GetCapabilitiesResponse> method(
      Solvers solvers, double maxSeconds, int queue) {
    return ServerMethodDefinition.create(
        Calls.withRawRequests(RoutingServiceGrpc.getGetCapabilitiesMethod()),
        ServerCalls.asyncUnaryCall(
            (request, responses) -> {
              responses.onNext(describe(solvers, maxSeconds, queue));
              responses.onCompleted();
            }));
  }

  private static GetCapabilitiesResponse describe(Solvers solvers, double maxSeconds, int queue) {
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
                .setMaxSeconds(maxSeconds)
                .setMaxQueue(queue)
                .setMaxExperiments(Limits.EXPERIMENTS)
                .setMaxExperimentConflicts(ExperimentScheduler.MOST_CONFLICTS)
                .setMaxTapQubits(TapSettings.MOST_QUBITS)
                .setMaxTapBlocks(TapSettings.MOST_BLOCKS)
                .setMaxTapVariables(TapSettings.MOST_VARIABLES))
        .build();
  }
}
