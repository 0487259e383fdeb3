package dev.quell.rpc;

import dev.quell.circuit.StandardGate;
import dev.quell.coloring.ExperimentScheduler;
import dev.quell.routing.Request;
import dev.quell.routing.Router;
import dev.quell.routing.plan.StopCondition;
import dev.quell.routing.tap.TapSettings;
import dev.quell.solver.Solver;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.GetCapabilitiesRequest;
import dev.quell.v1.GetCapabilitiesResponse;
import dev.quell.v1.Method;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.stub.StreamObserver;
import java.util.List;

/** The RPCs of {@code routing.proto}. */
final class RoutingService extends RoutingServiceGrpc.RoutingServiceImplBase {
  private final Router router;
  private final Solvers solvers;

  RoutingService(Router router, Solvers solvers) {
    this.solvers = solvers;
    this.router = router;
  }

  @Override
  public void route(RouteRequest request, StreamObserver<RouteResponse> responses) {
    Calls.answer(responses, () -> route(request));
  }

  private RouteResponse route(RouteRequest message) {
    StopCondition stop = Calls.stopCondition(RequestReader.timeLimit(message.getOptions()));
    Checks.present("device", message.hasDevice());
    DeviceReader device = new DeviceReader(message.getDevice());
    Request request = RequestReader.read(message, device.device(), solvers, stop::checkCancelled);
    return ResponseWriter.write(
        request.circuit(), router.route(request, stop), device.droppedRows());
  }

  @Override
  public void getCapabilities(
      GetCapabilitiesRequest request, StreamObserver<GetCapabilitiesResponse> responses) {
    List<String> available = solvers.available().stream().map(Solver::name).toList();
    responses.onNext(
        GetCapabilitiesResponse.newBuilder()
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
                    .setMaxExperiments(Limits.EXPERIMENTS)
                    .setMaxExperimentConflicts(ExperimentScheduler.MOST_CONFLICTS)
                    .setMaxTapQubits(TapSettings.MOST_QUBITS)
                    .setMaxTapBlocks(TapSettings.MOST_BLOCKS)
                    .setMaxTapVariables(TapSettings.MOST_VARIABLES))
            .build());
    responses.onCompleted();
  }
}
