package dev.quell.rpc.admission;

import com.google.protobuf.Any;
import com.google.protobuf.Duration;
import com.google.rpc.RetryInfo;
import dev.quell.InvalidInputException;
import dev.quell.rpc.codec.Refusal;
import dev.quell.solver.SolverUnavailableException;
import dev.quell.v1.BatchError;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/** What a client is told about each kind of failure. */
public final class Failures {
  private static final Metadata.Key<String> PUSHBACK =
      Metadata.Key.of("grpc-retry-pushback-ms", Metadata.ASCII_STRING_MARSHALLER);

  private Failures() {}

  static Status status(Throwable failure) {
    if (failure instanceof InvalidInputException) {
      return Status.INVALID_ARGUMENT.withDescription(failure.getMessage());
    }
    if (failure instanceof SolverUnavailableException) {
      return Status.FAILED_PRECONDITION.withDescription(failure.getMessage());
    }
    if (failure instanceof CancellationException) {
      return Status.CANCELLED;
    }
    if (failure instanceof Refusal) {
      return Status.RESOURCE_EXHAUSTED.withDescription(failure.getMessage());
    }
    if (failure instanceof OutOfMemoryError) {
      return Status.RESOURCE_EXHAUSTED.withDescription(
          "the server ran out of memory; give it a larger heap");
    }
    return Status.INTERNAL.withDescription("a defect in Quell: " + failure);
  }

  private static int retryMillis(Throwable failure) {
    return failure instanceof Refusal refusal ? refusal.retryMillis() : -1;
  }

  /** Advice to retry goes both where gRPC's own retries look, and into the standard details. */
  public static StatusRuntimeException forCall(Throwable failure) {
    Status status = status(failure);
    int millis = retryMillis(failure);
    Metadata trailers = new Metadata();
    trailers.put(PUSHBACK, Integer.toString(millis));
    if (millis < 0) {
      return status.asRuntimeException(trailers);
    }
    Duration delay =
        Duration.newBuilder().setSeconds(millis / 1000).setNanos(millis % 1000 * 1_000_000).build();
    return StatusProto.toStatusRuntimeException(
        StatusProto.fromStatusAndTrailers(status, null).toBuilder()
            .addDetails(Any.pack(RetryInfo.newBuilder().setRetryDelay(delay).build()))
            .build(),
        trailers);
  }

  public static BatchError forItem(Throwable failure) {
    Status status = status(failure);
    BatchError.Builder error =
        BatchError.newBuilder()
            .setCode(status.getCode().value())
            .setMessage(Objects.requireNonNullElse(status.getDescription(), ""));
    int millis = retryMillis(failure);
    return (millis < 0 ? error : error.setRetryAfterSeconds(millis / 1e3)).build();
  }
}
