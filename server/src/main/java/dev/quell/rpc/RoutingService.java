package dev.quell.rpc;

import dev.quell.InvalidInputException;
import dev.quell.circuit.StandardGate;
import dev.quell.routing.Request;
import dev.quell.routing.Router;
import dev.quell.routing.plan.StopCondition;
import dev.quell.routing.tap.TapSettings;
import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.GetCapabilitiesRequest;
import dev.quell.v1.GetCapabilitiesResponse;
import dev.quell.v1.Method;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The RPCs of {@code routing.proto}, and the status that each kind of failure gets. */
final class RoutingService extends RoutingServiceGrpc.RoutingServiceImplBase {
  private static final Logger LOG = Logger.getLogger(RoutingService.class.getName());

  private final Router router;
  private final Solvers solvers;

  RoutingService(Router router, Solvers solvers) {
    this.solvers = solvers;
    this.router = router;
  }

  @Override
  public void route(RouteRequest request, StreamObserver<RouteResponse> responses) {
    Status failure;
    try {
      responses.onNext(route(request));
      responses.onCompleted();
      return;
    } catch (InvalidInputException invalid) {
      failure = Status.INVALID_ARGUMENT.withDescription(invalid.getMessage());
    } catch (SolverUnavailableException unavailable) {
      failure = Status.FAILED_PRECONDITION.withDescription(unavailable.getMessage());
    } catch (CancellationException cancelled) {
      failure = Status.CANCELLED;
    } catch (OutOfMemoryError exhausted) {
      failure =
          Status.RESOURCE_EXHAUSTED.withDescription(
              "the server ran out of memory; give it a larger heap");
    } catch (RuntimeException | StackOverflowError defect) {
      LOG.log(Level.SEVERE, "routing failed", defect);
      failure = Status.INTERNAL.withDescription("a defect in Quell: " + defect);
    }
    responses.onError(failure.asRuntimeException());
  }

  private RouteResponse route(RouteRequest message) {
    StopCondition stop = new StopCondition(RequestReader.timeLimit(message.getOptions()));
    // A blocking handler hears of cancellation and of a passed deadline only through its context.
    Context.current().addListener(context -> stop.cancel(), Runnable::run);
    Checks.present("device", message.hasDevice());
    DeviceReader device = new DeviceReader(message.getDevice());
    Request request = RequestReader.read(message, device.device(), solvers, stop::checkCancelled);
    return ResponseWriter.write(router.route(request, stop), device.droppedRows());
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
                    .setMaxTapQubits(TapSettings.MOST_QUBITS)
                    .setMaxTapBlocks(TapSettings.MOST_BLOCKS)
                    .setMaxTapVariables(TapSettings.MOST_VARIABLES))
            .build());
    responses.onCompleted();
  }
}
