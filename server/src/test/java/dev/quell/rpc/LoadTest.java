package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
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
}
