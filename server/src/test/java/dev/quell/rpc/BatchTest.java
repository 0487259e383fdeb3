package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.quell.v1.Circuit;
import dev.quell.v1.Effort;
import dev.quell.v1.RouteBatchRequest;
import dev.quell.v1.RouteBatchResponse;
import dev.quell.v1.RouteOptions;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RoutingServiceGrpc;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class BatchTest {
  private static final RouteOptions FAST =
      RouteOptions.newBuilder().setEffort(Effort.EFFORT_FAST).setSeed(7).build();

  private final LiveServer server = new LiveServer();
  private final BlockingClientCall<RouteBatchRequest, RouteBatchResponse> call =
      RoutingServiceGrpc.newBlockingV2Stub(server.channel).routeBatch();

  @AfterEach
  void stop() {
    server.close();
  }

  private void begin(int side) throws Exception {
    call.write(
        RouteBatchRequest.newBuilder()
            .setDevice(LiveServer.request(side, 0).getDevice())
            .setOptions(FAST)
            .build());
  }

  private static RouteBatchRequest.Builder item(String id, Circuit circuit) {
    return RouteBatchRequest.newBuilder().setId(id).setCircuit(circuit);
  }

  @Test
  void eachCircuitGetsWhatRouteWouldGiveAndABadOneSpoilsNothing() throws Exception {
    begin(3);
    call.write(item("wide", Circuit.newBuilder().setQubitCount(99).build()).build());
    call.write(RouteBatchRequest.newBuilder().setId("empty").build());
    for (int gates = 1; gates <= 20; gates++) {
      call.write(item("c" + gates, LiveServer.request(3, gates).getCircuit()).build());
    }
    call.halfClose();
    Map<String, RouteBatchResponse> answers = new HashMap<>();
    for (RouteBatchResponse answer = call.read(); answer != null; answer = call.read()) {
      assertThat(answers.put(answer.getId(), answer)).isNull();
    }
    assertThat(answers).hasSize(22);
    assertThat(answers).extractingByKey("wide").asString().contains("code: 3", "qubit_count: 99");
    assertThat(answers)
        .extractingByKey("empty")
        .asString()
        .contains("code: 3", "circuit: is required");
    for (int gates = 1; gates <= 20; gates++) {
      RouteRequest alone = LiveServer.request(3, gates).setOptions(FAST).build();
      assertThat(Objects.requireNonNull(answers.get("c" + gates)).getResult())
          .isEqualTo(server.stub().route(alone));
    }
  }

  @Test
  void aStreamWithoutADeviceFails() throws Exception {
    call.write(item("first", Circuit.getDefaultInstance()).build());
    Status status = assertThrows(StatusException.class, call::read).getStatus();
    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(status.getDescription()).contains("device");
  }

  @Test
  void aClientThatDoesNotReadIsSoonUnableToWrite() throws Exception {
    begin(2);
    // Ids come back, so these make large answers for little work.
    RouteBatchRequest item = item("x".repeat(1000), Circuit.getDefaultInstance()).build();
    assertThrows(
        TimeoutException.class,
        () -> {
          for (int sent = 0; sent < 200_000; sent++) {
            call.write(item, 2, TimeUnit.SECONDS);
          }
        });
    assertThat(Objects.requireNonNull(call.read()).hasResult()).isTrue();
  }

  @Test
  void drainingAnswersWhatHasBegunAndThenSendsTheClientElsewhere() throws Exception {
    begin(20);
    RouteRequest slow = LiveServer.longSearch();
    call.write(
        item("slow", slow.getCircuit())
            .setOptions(slow.getOptions().toBuilder().setTimeLimitSeconds(1))
            .build());
    while (!LiveServer.isSearching()) {
      Thread.sleep(10);
    }
    Thread drain = new Thread(server::drain);
    drain.start();
    assertThat(Objects.requireNonNull(call.read()).hasResult()).isTrue();
    assertThat(assertThrows(StatusException.class, call::read).getStatus().getCode())
        .isEqualTo(Status.Code.UNAVAILABLE);
    drain.join();
  }
}
