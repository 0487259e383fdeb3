package dev.quell.rpc;

import dev.quell.InvalidInputException;
import dev.quell.circuit.StandardGate;
import dev.quell.routing.Request;
import dev.quell.routing.Router;
import dev.quell.routing.plan.StopCondition;
import dev.quell.v1.GetCapabilitiesRequest;
import dev.quell.v1.GetCapabilitiesResponse;
import dev.quell.v1.Method;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CancellationException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The RPCs of {@code routing.proto}, and the status that each kind of failure gets. */
final class RoutingService extends RoutingServiceGrpc.RoutingServiceImplBase {
  private static final Logger LOG = Logger.getLogger(RoutingService.class.getName());

  private final Router router;

  RoutingService(Router router) {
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
    Request request = RequestReader.read(message, device.device(), stop::checkCancelled);
    return ResponseWriter.write(router.route(request, stop), device.droppedRows());
  }

  @Override
  public void getCapabilities(
      GetCapabilitiesRequest request, StreamObserver<GetCapabilitiesResponse> responses) {
    responses.onNext(
        GetCapabilitiesResponse.newBuilder()
            .setVersion(Version.current())
            .addMethods(Method.METHOD_SEARCH)
            .addAllGates(StandardGate.BY_NAME.keySet())
            .setLimits(
                dev.quell.v1.Limits.newBuilder()
                    .setMaxMessageBytes(Limits.MESSAGE_BYTES)
                    .setMaxSites(Limits.SITES)
                    .setMaxOperations(Limits.OPERATIONS)
                    .setMaxClbits(Limits.CLBITS))
            .build());
    responses.onCompleted();
  }
}
