package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.protobuf.TextFormat;
import dev.quell.v1.Estimate;
import dev.quell.v1.EstimateCircuitRequest;
import dev.quell.v1.EstimateCircuitResponse;
import dev.quell.v1.RouteWarning;
import dev.quell.v1.WarningCode;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateCircuitTest {
  private static final LiveServer SERVER = new LiveServer();
  private static final double EXACT = 1e-12;

  /** A line of four whose last coupler is dead. Every site waits at a loss of 5000 a second. */
  private static final String DEVICE =
      """
      device {
        coupling_map {site_count: 4 couplers [{second: 1}, {first: 1 second: 2}, {first: 2 second: 3}]}
        calibration {
          sites {gate_error: 0.001 gate_seconds: 1e-8 readout_error: 0.02 readout_seconds: 1e-6}
          couplers [{coupler {second: 1} gate_error: 0.01 gate_seconds: 1e-7},
            {coupler {first: 2 second: 3} gate_error: 1}]}}
      circuit {qubit_count: 4 clbit_count: 1}
      """;

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  private static EstimateCircuitResponse ask(String text) throws TextFormat.ParseException {
    EstimateCircuitRequest.Builder request = EstimateCircuitRequest.newBuilder();
    TextFormat.merge(DEVICE + text, request);
    return SERVER.stub().estimateCircuit(request.build());
  }

  private static double loss(double error) {
    return -Math.log1p(-error);
  }

  @Test
  void addsUpEachCause() throws Exception {
    EstimateCircuitResponse response =
        ask(
            """
            device {err_table {rows {coupler {second: 1} spectator: 2 added_error: 0.05}}}
            circuit {operations [{qubits: 0 gate {name: 'sx'}}, {qubits: 2 gate {name: 'x'}},
              {qubits: 0 gate {name: 'rz' parameters {symbol: 'a'}}}, {qubits: [0, 1] gate {name: 'cz'}},
              {qubits: 1 delay {seconds: 2e-6}}, {qubits: [0, 1] gate {name: 'cz'}}]}
            """);
    Estimate estimate = response.getEstimate();
    assertThat(estimate.getLoss().getGates())
        .isCloseTo(2 * loss(0.001) + 2 * loss(0.01), within(EXACT));
    assertThat(estimate.getLoss().getReadout()).isCloseTo(3 * loss(0.02), within(EXACT));
    assertThat(estimate.getLoss().getWaiting()).isCloseTo(2 * 2e-6 * 5000, within(EXACT));
    assertThat(estimate.getLoss().getCrosstalk()).isCloseTo(2 * loss(0.05), within(EXACT));
    assertThat(estimate.getDurationSeconds()).isCloseTo(3.21e-6, within(EXACT));
    assertThat(estimate.getTwoQubitGates()).isEqualTo(2);
    assertThat(estimate.getTwoQubitDepth()).isEqualTo(2);
    assertThat(response.getWarningsList()).isEmpty();
  }

  @Test
  void listedGatesHaveTheirOwnPricesOrElseTheirSites() throws Exception {
    Estimate estimate =
        ask("""
            device {calibration {instructions [
              {name: 'cz' places [{sites: [0, 1] error: 0.2}, {sites: [1, 0] error: 0.3}]},
              {name: 'rzz' places {sites: [0, 1] error: 0.1}},
              {name: 'x' places {sites: 0}}, {name: 't' places {sites: 0}}]}}
            circuit {operations [{qubits: [1, 0] gate {name: 'cz'}}, {qubits: 0 opaque {name: 'x'}},
              {qubits: [1, 0] gate {name: 'rzz' parameters {value: 1}}}, {qubits: 0 gate {name: 't'}}]}
            """)
            .getEstimate();
    assertThat(estimate.getLoss().getGates())
        .isCloseTo(loss(0.3) + loss(0.001) + loss(0.1), within(EXACT));
  }

  @ParameterizedTest
  @CsvSource({
    "'', 1, false",
    "loop: true turns: 1000, 1000, false",
    "loop: true turns: 0, 0, false",
    "loop: true expected_runs: 9, 9, true",
    "loop: true, 2, true"
  })
  void aBodyCountsForEveryRun(String flow, int runs, boolean assumed) throws Exception {
    EstimateCircuitResponse response =
        ask(
            "circuit {operations {qubits: [0, 1, 2] control_flow {bodies: [0, 1] "
                + flow
                + """
                }} bodies [{operations {qubits: [0, 1] gate {name: 'cz'}}},
                  {operations {qubits: [2, 1] gate {name: 'cz'}}}]}
                """);
    Estimate estimate = response.getEstimate();
    assertThat(estimate.getTwoQubitGates()).isEqualTo(2 * runs);
    assertThat(estimate.getLoss().getGates()).isCloseTo(2 * runs * loss(0.01), within(EXACT));
    assertThat(response.getWarningsList())
        .hasSize(assumed ? 1 : 0)
        .allMatch(warning -> warning.getMessage().endsWith("assumes " + runs + " turns"));
  }

  @Test
  void warnsOfWhatIsDead() throws Exception {
    EstimateCircuitResponse response =
        ask(
            """
            device {calibration {sites {site: 3 gate_error: 1}}}
            circuit {operations [{qubits: [3, 2] gate {name: 'cz'}}, {qubits: [2, 3] gate {name: 'cz'}},
              {qubits: 3 gate {name: 'sx'}}]}
            """);
    assertThat(response.getWarningsList())
        .extracting(RouteWarning::getCode)
        .containsExactly(
            WarningCode.WARNING_CODE_DEAD_COUPLER_USED, WarningCode.WARNING_CODE_DEAD_SITE_USED);
    assertThat(response.getWarnings(0).getMessage())
        .isEqualTo("2 two-qubit gates run on dead couplers: (2, 3)");
    assertThat(response.getEstimate().getLoss().getGates())
        .isCloseTo(3 * loss(0.75), within(EXACT));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          circuit {operations [{qubits: 0 reset {}}, {qubits: [0, 2] gate {name: 'cz'}}, {qubits: [0, 3] gate {name: 'cz'}}]} | circuit.operations[1]: the device cannot run cz on sites [0, 2]
          circuit {operations {qubits: [0, 1] gate {name: 'swap'}}} | cannot run swap
          circuit {operations {qubits: [0, 1] opaque {name: 'mine'}}} | cannot run this operation
          circuit {operations {qubits: [0, 2] control_flow {bodies: 0}} bodies {operations {qubits: [0, 2] gate {name: 'cz'}}}} | circuit.bodies[0].operations[0]
          device {calibration {instructions {name: 'reset' places {sites: 1}}}} circuit {operations {qubits: 0 reset {}}} | cannot run reset on sites [0]
          device {calibration {instructions {name: 'cz' places {sites: [0, 1]}}}} circuit {operations {qubits: [1, 0] gate {name: 'cz'}}} | cz on sites [1, 0]
          device {calibration {instructions {name: 'far' places {sites: [0, 3]}}}} circuit {operations {qubits: [0, 3] opaque {name: 'far'}}} | on sites [0, 3]
          device {calibration {sites {site: 1 out_of_service: true}}} circuit {operations {qubits: 1 gate {name: 'x'}}} | cannot run x on sites [1]
          circuit {qubit_count: 5} | circuit.qubit_count: 5
          """)
  void namesTheFirstOperationThatCannotRun(String text, String message) {
    Status status = assertThrows(StatusRuntimeException.class, () -> ask(text)).getStatus();
    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(status.getDescription()).contains(message);
  }
}
