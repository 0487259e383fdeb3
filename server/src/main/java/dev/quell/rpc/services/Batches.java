package dev.quell.rpc.services;

import dev.quell.InvalidInputException;
import dev.quell.rpc.admission.Admission;
import dev.quell.rpc.admission.Calls;
import dev.quell.rpc.admission.Failures;
import dev.quell.rpc.admission.Telemetry;
import dev.quell.rpc.codec.Checks;
import dev.quell.rpc.codec.DeviceReader;
import dev.quell.rpc.codec.Limits;
import dev.quell.rpc.codec.RawMessage;
import dev.quell.v1.RouteBatchRequest;
import dev.quell.v1.RouteBatchResponse;
import dev.quell.v1.RouteOptions;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.Context;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * RouteBatch. A stream is read only as fast as its answers are made and taken, so neither a fast
 * writer nor a slow reader makes the server hold more than a few of its messages.
 */
public final class Batches {
  private static final int LONGEST_ID = 1024;

  private record Setup(DeviceReader device, RouteOptions options) {}

  private final RoutingService routing;
  private final Calls calls;
  private final Admission admission;
  private final Executor workers;
  private final Set<Stream> open = ConcurrentHashMap.newKeySet();

  public Batches(RoutingService routing, Calls calls, Admission admission, Executor workers) {
    this.routing = routing;
    this.calls = calls;
    this.admission = admission;
    this.workers = workers;
  }

  public ServerMethodDefinition<RawMessage, RouteBatchResponse> method() {
    return ServerMethodDefinition.create(
        Calls.withRawRequests(RoutingServiceGrpc.getRouteBatchMethod()),
        ServerCalls.asyncBidiStreamingCall(
            responses ->
                new Stream((ServerCallStreamObserver<RouteBatchResponse>) responses).start()));
  }

  /**
   * Once the calls drain, every stream answers the circuits that it has begun, and then sends its
   * client elsewhere.
   */
  public void drain() {
    open.forEach(Stream::advance);
  }

  private final class Stream implements StreamObserver<RawMessage> {
    private final ServerCallStreamObserver<RouteBatchResponse> responses;
    private final Admission.Reservation memory = admission.new Reservation();
    private @Nullable Setup setup;
    private int unanswered;
    private int mayRead = 1;
    private int received;
    private boolean complete;
    private boolean closed;

    Stream(ServerCallStreamObserver<RouteBatchResponse> responses) {
      this.responses = responses;
    }

    Stream start() {
      responses.disableAutoRequest();
      responses.setOnReadyHandler(this::advance);
      responses.setOnCancelHandler(this::release);
      open.add(this);
      if (open.size() > Limits.STREAMS) {
        close(Failures.forCall(admission.busy("it has too many open batches")));
      }
      advance();
      return this;
    }

    @Override
    public synchronized void onNext(RawMessage raw) {
      Setup known = setup;
      if (closed || calls.isDraining()) {
        return;
      }
      if (known == null) {
        readSetup(raw);
        return;
      }
      unanswered++;
      String id = Telemetry.REQUEST_ID.get() + "/" + ++received;
      workers.execute(
          Context.current().withValue(Telemetry.REQUEST_ID, id).wrap(() -> answer(raw, known)));
    }

    private void readSetup(RawMessage raw) {
      try {
        RouteBatchRequest first =
            raw.parse(RouteBatchRequest.getDescriptor(), RouteBatchRequest.parser(), memory::add);
        Checks.present("device", first.hasDevice());
        if (first.hasCircuit()) {
          throw new InvalidInputException("circuit", "cannot be in the first message");
        }
        setup = new Setup(new DeviceReader(first.getDevice()), first.getOptions());
        mayRead = admission.places();
        advance();
      } catch (RuntimeException | OutOfMemoryError failure) {
        close(Failures.forCall(failure));
      }
    }

    private void answer(RawMessage raw, Setup known) {
      RouteBatchResponse.Builder response =
          RouteBatchResponse.newBuilder()
              .setId(raw.text(RouteBatchRequest.ID_FIELD_NUMBER, LONGEST_ID));
      try {
        RouteResponse result = calls.run("RouteBatch", ticket -> route(raw, known, ticket));
        response.setResult(result);
      } catch (RuntimeException | Error failure) {
        response.setError(Failures.forItem(failure));
      }
      synchronized (this) {
        if (!closed) {
          responses.onNext(response.build());
        }
        unanswered--;
        mayRead++;
        advance();
      }
    }

    private RouteResponse route(RawMessage raw, Setup known, Admission.Ticket ticket) {
      RouteBatchRequest item =
          raw.parse(
              RouteBatchRequest.getDescriptor(), RouteBatchRequest.parser(), ticket.memory::add);
      Checks.atMost("id's length", item.getIdBytes().size(), LONGEST_ID);
      Checks.present("circuit", item.hasCircuit());
      if (item.hasDevice()) {
        throw new InvalidInputException("device", "can be only in the first message");
      }
      RouteRequest.Builder request =
          RouteRequest.newBuilder()
              .setCircuit(item.getCircuit())
              .addAllAlternatives(item.getAlternativesList())
              .addAllPins(item.getPinsList())
              .setOptions(item.hasOptions() ? item.getOptions() : known.options);
      if (item.hasInitialLayout()) {
        request.setInitialLayout(item.getInitialLayout());
      }
      return routing.route(request.build(), known.device, ticket);
    }

    synchronized void advance() {
      if (closed) {
        return;
      }
      if (unanswered == 0 && calls.isDraining()) {
        close(
            Status.UNAVAILABLE.withDescription("the server is shutting down").asRuntimeException());
      } else if (unanswered == 0 && complete) {
        close(null);
      } else if (mayRead > 0 && !calls.isDraining() && responses.isReady()) {
        responses.request(mayRead);
        mayRead = 0;
      }
    }

    private synchronized void close(@Nullable StatusRuntimeException error) {
      release();
      if (error == null) {
        responses.onCompleted();
      } else {
        responses.onError(error);
      }
    }

    private synchronized void release() {
      closed = true;
      open.remove(this);
      memory.close();
    }

    @Override
    public void onError(Throwable cancelled) {
      release();
    }

    @Override
    public synchronized void onCompleted() {
      complete = true;
      advance();
    }
  }
}
