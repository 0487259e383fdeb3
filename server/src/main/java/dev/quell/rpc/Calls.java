package dev.quell.rpc;

import dev.quell.InvalidInputException;
import dev.quell.routing.plan.StopCondition;
import dev.quell.solver.SolverUnavailableException;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;

/** What every call that does work shares: its cancellation, and the status of each failure. */
final class Calls {
  private static final Logger LOG = Logger.getLogger(Calls.class.getName());

  private Calls() {}

  /** A blocking handler hears of cancellation and of a passed deadline only through its context. */
  static StopCondition stopCondition(double timeLimitSeconds) {
    StopCondition stop = new StopCondition(timeLimitSeconds);
    Context.current().addListener(context -> stop.cancel(), Runnable::run);
    return stop;
  }

  static <T> void answer(StreamObserver<T> responses, Supplier<T> work) {
    try {
      responses.onNext(work.get());
      responses.onCompleted();
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError failure) {
      responses.onError(statusOf(failure).asRuntimeException());
    }
  }

  static Status statusOf(Throwable failure) {
    if (failure instanceof InvalidInputException) {
      return Status.INVALID_ARGUMENT.withDescription(failure.getMessage());
    }
    if (failure instanceof SolverUnavailableException) {
      return Status.FAILED_PRECONDITION.withDescription(failure.getMessage());
    }
    if (failure instanceof CancellationException) {
      return Status.CANCELLED;
    }
    if (failure instanceof OutOfMemoryError) {
      return Status.RESOURCE_EXHAUSTED.withDescription(
          "the server ran out of memory; give it a larger heap");
    }
    LOG.log(Level.SEVERE, "a call failed", failure);
    return Status.INTERNAL.withDescription("a defect in Quell: " + failure);
  }
}
