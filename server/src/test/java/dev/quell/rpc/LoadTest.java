package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.rpc.RetryInfo;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.StatusProto;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class LoadTest {
  private static final RouteRequest SHORT = LiveServer.request(3, 10).build();

  @Test
  void longSearchesFillOnlyTheirOwnShareAndTheRestIsRefusedWithAdvice() throws Exception {
    try (LiveServer server = new LiveServer(new ServerSettings.Capacity(1, 2, 3600, 0))) {
      RouteRequest slow = LiveServer.longSearch();
      var stub = RoutingServiceGrpc.newFutureStub(server.channel);
      List<Future<?>> calls = Stream.<Future<?>>generate(() -> stub.route(slow)).limit(6).toList();
      while (calls.stream().filter(Future::isDone).count() < 4) {
        Thread.sleep(10);
      }
      for (Future<?> refused : calls.stream().filter(Future::isDone).toList()) {
        var status =
            Objects.requireNonNull(
                StatusProto.fromThrowable(assertThrows(ExecutionException.class, refused::get)));
        assertThat(status.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED.value());
        assertThat(status.getDetails(0).unpack(RetryInfo.class).getRetryDelay().toByteArray())
            .isNotEmpty();
      }
      assertThat(server.stub().route(SHORT).hasPlan()).isTrue();
      var health = HealthGrpc.newBlockingStub(server.channel);
      assertThat(health.check(HealthCheckRequest.getDefaultInstance()).getStatus())
          .isEqualTo(ServingStatus.SERVING);
      assertThat(calls.stream().filter(call -> call.cancel(true))).hasSize(2);
    }
  }

  @Test
  void theServersOwnTimeLimitEndsASearch() {
    try (LiveServer server = new LiveServer(new ServerSettings.Capacity(1, 2, 0.2, 0))) {
      assertThat(server.stub().route(LiveServer.longSearch()).getStopReason().name())
          .endsWith("TIME_LIMIT");
    }
  }

  @Test
  void placesAndMemoryComeBack() {
    Admission admission = new Admission(1, 1, 1000);
    List<Admission.Ticket> tickets = Stream.generate(admission::admit).limit(3).toList();
    assertThatThrownBy(admission::admit).hasMessageContaining("queue is full");
    tickets.get(0).memory.add(600);
    assertThat(assertThrows(Refusal.class, () -> tickets.get(1).memory.add(600)).retryMillis())
        .isPositive();
    assertThat(assertThrows(Refusal.class, () -> tickets.get(1).memory.add(1001)).retryMillis())
        .isNegative();
    tickets.get(0).awaitTurn(true, () -> {});
    assertThat(admission.running()).isEqualTo(1);
    tickets.forEach(Admission.Ticket::close);
    assertThat(admission.running() + admission.waiting()).isZero();
    try (Admission.Ticket again = admission.admit()) {
      again.memory.add(1000);
      again.awaitTurn(true, () -> {});
    }
  }
}
