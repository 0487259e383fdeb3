package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.protobuf.TextFormat;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.Step;
import dev.quell.v1.StopReason;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a client in any language can leave to the server, or keep for itself. */
class ChoicesTest {
  private static final LiveServer SERVER = new LiveServer();

  private static final String LINE_OF_SIX =
      """
      device {coupling_map {site_count: 6 couplers [{second: 1}, {first: 1 second: 2},
        {first: 2 second: 3}, {first: 3 second: 4}, {first: 4 second: 5}]}}
      """;
  private static final String PATH =
      "qubit_count: 3 operations [{qubits: [0, 1] gate {name: 'cx'}}, {qubits: [1, 2] gate {name: 'cx'}}]";
  private static final String TRIANGLE = PATH + " operations {qubits: [2, 0] gate {name: 'cx'}}";

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  private static RouteResponse ask(String text) throws TextFormat.ParseException {
    RouteRequest.Builder request = RouteRequest.newBuilder();
    TextFormat.merge(LINE_OF_SIX + text, request);
    return SERVER.stub().route(request.build());
  }

  private static String forms(String first, String second) {
    return "circuit {" + first + "} alternatives {" + second + "}";
  }

  private static List<Integer> applied(RouteResponse response) {
    return response.getPlan().getStepsList().stream()
        .filter(step -> !step.hasSwap())
        .map(s -> s.hasApply() ? s.getApply().getOperation() : s.getFusedSwap().getOperation())
        .toList();
  }

  @Test
  void theBestFormWinsAndTheFirstInATie() throws Exception {
    assertThat(ask(forms(TRIANGLE, PATH)).getForm()).isEqualTo(1);
    assertThat(applied(ask(forms(TRIANGLE, PATH)))).containsExactly(0, 1);
    assertThat(ask(forms(PATH, TRIANGLE)).getForm()).isZero();
    assertThat(ask(forms(PATH, PATH)).getForm()).isZero();
  }

  @Test
  void aFormThatDoesNotFitDropsOut() throws Exception {
    String pair = "qubit_count: 3 operations {qubits: [0, 1] gate {name: 'cx'}}";
    assertThat(ask(forms(PATH, pair) + "options {allowed_sites: [0, 1, 5]}").getForm())
        .isEqualTo(1);
  }

  @Test
  void onceTimeIsUpNoFurtherFormIsBegun() throws Exception {
    RouteResponse response = ask(forms(TRIANGLE, PATH) + "options {time_limit_seconds: 1e-9}");
    assertThat(response.getForm()).isZero();
    assertThat(response.getStopReason()).isEqualTo(StopReason.STOP_REASON_TIME_LIMIT);
  }

  @ParameterizedTest
  @CsvSource({"0.001, '', true", "0.5, '', false", "0.001, 'pins {qubit: 0 site: 0}', false"})
  void aWideGateIsKeptWhereThatIsBetter(double error, String pins, boolean kept) throws Exception {
    RouteResponse response =
        ask(
            """
            circuit {qubit_count: 3 operations [
              {qubits: [0, 1, 2] opaque {name: 'wide' definition_length: 2}},
              {qubits: [0, 1] gate {name: 'cx'}}, {qubits: [1, 2] gate {name: 'cx'}},
              {qubits: 0 gate {name: 'h'}}]}
            device {calibration {instructions {name: 'wide' places {sites: [4, 3, 2] error:
            """
                + error
                + "}}}}"
                + pins);
    assertThat(applied(response)).isEqualTo(kept ? List.of(0, 3) : List.of(1, 2, 3));
  }

  @ParameterizedTest
  @CsvSource({"0.001, 3", "1, 4"})
  void aNarrowGateGivesWayToItsDefinitionWhereItDoesNotWork(double error, int gates)
      throws Exception {
    RouteResponse response =
        ask(
            """
            circuit {qubit_count: 2 operations [
              {qubits: [0, 1] opaque {name: 'skew' definition_length: 2}},
              {qubits: [0, 1] gate {name: 'rzz' parameters {value: 1}}}, {qubits: 0 gate {name: 's'}},
              {qubits: [1, 0] opaque {name: 'skew' definition_length: 2}},
              {qubits: [1, 0] gate {name: 'rzz' parameters {value: 1}}}, {qubits: 1 gate {name: 's'}}]}
            initial_layout {sites: [2, 3]} options {keep_order: true}
            device {calibration {instructions {name: 'skew' places {sites: [2, 3] error:
            """
                + error
                + "}}}}");
    assertThat(applied(response)).isEqualTo(error < 1 ? List.of(0, 4, 5) : List.of(1, 2, 4, 5));
    assertThat(response.getPlan().getStepsList().stream().map(Step::getSitesList))
        .endsWith(List.of(3, 2), List.of(3));
    assertThat(response.getEstimate().getTwoQubitGates()).isEqualTo(gates);
  }

  @Test
  void nothingRunsOutsideTheAllowedSites() throws Exception {
    RouteResponse response =
        ask(
            "circuit {"
                + TRIANGLE
                + "} options {allowed_sites: [4, 2, 3]} pins {qubit: 1 site: 4}");
    assertThat(response.getPlan().getInitialLayout().getSites(1)).isEqualTo(4);
    assertThat(response.getPlan().getStepsList()).flatMap(Step::getSitesList).containsOnly(2, 3, 4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          options {allowed_sites: [1, 2]} | options.allowed_sites: too few; the circuit has 3 qubits, and only 2 are allowed: 1, 2
          options {allowed_sites: [0, 1, 3, 4]} | options.allowed_sites: they are not connected, but in 2 parts: [0, 1], [3, 4]
          options {allowed_sites: [0, 1, 2, 1]} | options.allowed_sites: 1 occurs twice
          options {allowed_sites: [0, 1, 6]} | options.allowed_sites: 6 is out of range
          pins {qubit: 3 site: 0} | pins.qubit: 3 is out of range
          pins [{qubit: 0 site: 4}, {qubit: 1 site: 4}] | pins.site: 4 occurs twice
          pins {site: 5} options {allowed_sites: [0, 1, 2]} | pins: puts qubit 0 on site 5, which is not among those allowed
          pins [{site: 0}, {qubit: 1 site: 4}] options {allowed_sites: [0, 1, 3, 4]} | pins: qubits 0 and 1 share a gate
          pins {site: 0} initial_layout {sites: [0, 1, 2]} | pins: cannot be given together
          alternatives {qubit_count: 2} | alternatives[0].qubit_count: 2 is not the first form's 3
          alternatives {qubit_count: 3 operations {qubits: 7 reset {}}} | alternatives[0].operations[0].qubits: 7
          circuit {operations {qubits: [0, 1, 2] opaque {definition_length: 1}}} | circuit.operations[2].opaque.definition_length
          circuit {operations [{qubits: 0 opaque {definition_length: 1}}, {qubits: 0 reset {}}]} | circuit.operations[2].opaque.definition_length
          """)
  void aBadChoiceIsNamed(String text, String message) {
    Status status =
        assertThrows(StatusRuntimeException.class, () -> ask("circuit {" + PATH + "} " + text))
            .getStatus();
    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(status.getDescription()).startsWith(message);
  }
}
