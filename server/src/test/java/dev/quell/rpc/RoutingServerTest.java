package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.protobuf.TextFormat;
import dev.quell.v1.Effort;
import dev.quell.v1.GetCapabilitiesRequest;
import dev.quell.v1.Method;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RouteWarning;
import dev.quell.v1.RoutingServiceGrpc;
import dev.quell.v1.StopReason;
import dev.quell.v1.WarningCode;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.MetadataUtils;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class RoutingServerTest {
  private static final LiveServer SERVER = new LiveServer();

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  /** A valid request for three gates on a square, with some text format merged in. */
  private static RouteRequest requestWith(String text) throws TextFormat.ParseException {
    return LiveServer.request(2, 3).mergeFrom(TextFormat.parse(text, RouteRequest.class)).build();
  }

  private static Status statusOf(Executable call) {
    return assertThrows(StatusRuntimeException.class, call).getStatus();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          circuit {qubit_count: 5} | circuit.qubit_count: 5
          circuit {clbit_count: 4000000000} | circuit.clbit_count: 4000000000
          circuit {operations {qubits: 7 reset {}}} | circuit.operations[3].qubits: 7
          circuit {operations {qubits: [1, 1] gate {name: 'cx'}}} | qubits: 1 occurs twice
          circuit {operations {qubits: [0, 1, 2] gate {name: 'ccx'}}} | "ccx" acts on 3 qubits
          circuit {operations {qubits: 0 gate {name: 'cx'}}} | "cx" takes 2, got 1
          circuit {operations {qubits: 0 gate {name: 'foo'}}} | gate.name: "foo"
          circuit {operations {qubits: 0 gate {name: 'rz'}}} | gate.parameters: "rz" takes 1, got 0
          circuit {operations {qubits: 0 gate {name: 'rz' parameters {value: nan}}}} | value: NaN
          circuit {operations {qubits: 0 unitary {entries: [1, 0, 1, 0, 0, 0, 1, 0]}}} | not unitary
          circuit {operations {qubits: 0 measure {}}} | clbits: this measure takes 1, got 0
          circuit {operations {qubits: 0 delay {seconds: -1}}} | delay.seconds: -1.0
          circuit {operations {qubits: 0}} | operations[3].kind
          circuit {layers {operations: 3}} | circuit.layers[0].operations: 3
          circuit {layers {operations: [0, 1, 2]}} | shares qubit
          circuit {operations {exit {}}} | operations[3].exit: is not inside a loop
          circuit {operations {control_flow {bodies: 0}}} | control_flow.bodies: 0 is out of range
          circuit {bodies {}} | bodies[0]: belongs to no operation
          circuit {operations {control_flow {bodies: 0}} bodies {operations {control_flow {bodies: 0}}}} | belongs to an operation already
          circuit {operations {control_flow {bodies: 0}} bodies {operations {qubits: 1 reset {}}}} | circuit.bodies[0].operations[0].qubits: 1 is not among
          device {calibration {sites {out_of_service: true}}} | only 3 sites are in service
          device {coupling_map {site_count: 100000}} | site_count: 100000
          device {coupling_map {couplers {first: 0 second: 4}}} | couplers[4].second: 4
          device {calibration {sites {site: 1 readout_error: nan}}} | sites[0].readout_error: NaN
          device {calibration {sites {t1_seconds: 0}}} | t1_seconds: 0.0
          device {calibration {sites {} sites {}}} | 0 is calibrated twice
          device {calibration {couplers {coupler {second: 1} gate_error: -0.1}}} | gate_error: -0.1
          device {calibration {couplers {coupler {second: 3}}}} | (0, 3) is not in the coupling map
          device {err_table {rows {coupler {second: 1} spectator: 9 err: 2}}} | rows[0].spectator: 9
          device {err_table {rows {coupler {second: 1} spectator: 2}}} | added_error or err
          initial_layout {sites: [0, 1]} | has 2 entries for 4 qubits
          initial_layout {sites: [0, 1, 2, 2]} | initial_layout.sites: 2 occurs twice
          options {method: METHOD_TAP tap {noise_weight: 2}} | options.tap.noise_weight: 2.0
          options {method: METHOD_TAP solver: 'cplex'} | options.solver: "cplex"
          options {effort: 9} | options.effort: 9
          options {method: 9} | options.method: 9
          options {time_limit_seconds: 0} | options.time_limit_seconds: 0.0
          """)
  void badInputNamesItsFieldAndTheServerCarriesOn(String text, String message) throws Exception {
    RouteRequest request = requestWith(text);
    Status status = statusOf(() -> SERVER.stub().route(request));
    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(status.getDescription()).contains(message);
    assertThat(SERVER.stub().route(requestWith("")).getPlan().getStepsCount())
        .isGreaterThanOrEqualTo(3);
  }

  @Test
  void dropsCrosstalkOnDeadAndAbsentCouplersWithAWarning() throws Exception {
    RouteResponse response =
        SERVER
            .stub()
            .route(
                requestWith(
                    """
            device {
              calibration {couplers {coupler {second: 1} gate_error: 1}}
              err_table {
                rows {coupler {second: 1} spectator: 2 err: 9}
                rows {coupler {second: 3} spectator: 2 err: 9}
              }
            }
            """));
    assertThat(response.getWarningsList())
        .extracting(RouteWarning::getCode)
        .containsExactly(
            WarningCode.WARNING_CODE_CROSSTALK_ROW_DROPPED,
            WarningCode.WARNING_CODE_CROSSTALK_ROW_DROPPED);
    assertThat(response.getEstimate().getLoss().getCrosstalk()).isZero();
  }

  @Test
  void aTimeLimitReturnsTheBestPlanSoFar() {
    RouteRequest.Builder request = LiveServer.request(10, 3000);
    request.getOptionsBuilder().setEffort(Effort.EFFORT_THOROUGH).setTimeLimitSeconds(0.2);
    RouteResponse response = SERVER.stub().route(request.build());
    assertThat(response.getStopReason()).isEqualTo(StopReason.STOP_REASON_TIME_LIMIT);
    assertThat(response.getPlan().getStepsCount()).isGreaterThan(3000);
  }

  private static void awaitSearching(boolean wanted) throws InterruptedException {
    while (LiveServer.isSearching() != wanted) {
      Thread.sleep(10);
    }
  }

  @Test
  void cancellingACallStopsItsSearch() throws InterruptedException {
    Future<?> call =
        RoutingServiceGrpc.newFutureStub(SERVER.channel).route(LiveServer.longSearch());
    awaitSearching(true);
    assertThat(call.cancel(true)).isTrue();
    awaitSearching(false);
  }

  @Test
  void aPassedDeadlineStopsItsSearch() throws InterruptedException {
    RouteRequest request = LiveServer.longSearch();
    Status status =
        statusOf(() -> SERVER.stub().withDeadlineAfter(2, TimeUnit.SECONDS).route(request));
    assertThat(status.getCode()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    awaitSearching(false);
  }

  @Test
  void describesItself() throws Exception {
    var capabilities = SERVER.stub().getCapabilities(GetCapabilitiesRequest.getDefaultInstance());
    assertThat(capabilities.getVersion()).matches("\\d+\\.\\d+\\.\\d+");
    assertThat(capabilities.getMethodsList()).contains(Method.METHOD_SEARCH, Method.METHOD_TAP);
    assertThat(capabilities.getSolversList()).contains("highs");
    assertThat(capabilities.getGatesList()).contains("cx", "rzz");
    assertThat(capabilities.getLimits().getMaxSites()).isGreaterThanOrEqualTo(5000);

    var reflection = ServerReflectionGrpc.newBlockingV2Stub(SERVER.channel).serverReflectionInfo();
    reflection.write(ServerReflectionRequest.newBuilder().setListServices("").build());
    assertThat(Objects.requireNonNull(reflection.read()).getListServicesResponse().getServiceList())
        .anyMatch(service -> service.getName().equals(RoutingServiceGrpc.SERVICE_NAME));
    reflection.halfClose();
  }

  @Test
  void aTokenGuardsEverythingButHealth() throws Exception {
    RouteRequest request = requestWith("");
    try (LiveServer guarded = new LiveServer("secret")) {
      var check = HealthCheckRequest.newBuilder().setService(RoutingServiceGrpc.SERVICE_NAME);
      assertThat(HealthGrpc.newBlockingStub(guarded.channel).check(check.build()).getStatus())
          .isEqualTo(ServingStatus.SERVING);
      assertThat(statusOf(() -> guarded.stub().route(request)).getCode())
          .isEqualTo(Status.Code.UNAUTHENTICATED);
      assertThat(statusOf(() -> presenting(guarded, "wrong").route(request)).getCode())
          .isEqualTo(Status.Code.UNAUTHENTICATED);
      assertThat(presenting(guarded, "secret").route(request).hasPlan()).isTrue();
    }
  }

  private static RoutingServiceGrpc.RoutingServiceBlockingStub presenting(
      LiveServer server, String token) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    return server.stub().withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
  }
}
