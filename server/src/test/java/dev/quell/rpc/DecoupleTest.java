package dev.quell.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.quell.v1.DecoupleRequest;
import dev.quell.v1.DecoupleResponse;
import dev.quell.v1.Fill;
import dev.quell.v1.RouteWarning;
import dev.quell.v1.WarningCode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecoupleTest {
  private static final LiveServer SERVER = new LiveServer();

  /** Sites 0 and 2 wait for 10 microseconds. They have no coupler. */
  private static final String REQUEST =
      """
      device {coupling_map {site_count: 3 couplers [{second: 1}, {first: 1 second: 2}]}}
      circuit {qubit_count: 3 operations [{qubits: 0 gate {name: 'sx'}}, {qubits: 2 gate {name: 'sx'}},
        {qubits: [0, 2] barrier {}}, {qubits: 0 delay {seconds: 1e-5}}, {qubits: [0, 2] barrier {}}]}
      timing {tick_seconds: 1e-9}
      """;

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  private static DecoupleResponse ask(String more) throws TextFormat.ParseException {
    DecoupleRequest.Builder request = DecoupleRequest.newBuilder();
    TextFormat.merge(REQUEST + more, request);
    return SERVER.stub().decouple(request.build());
  }

  @Test
  void fillsADelayAndAGapForATypicalZzAndSaysSo() throws Exception {
    DecoupleResponse response = ask("");
    assertThat(response.getFillsList())
        .extracting(
            fill ->
                "%d at %d %b"
                    .formatted(fill.getSite(), fill.getPosition(), fill.getReplacesDelay()))
        .containsExactlyInAnyOrder("0 at 3 true", "2 at 3 false");
    for (Fill fill : response.getFillsList()) {
      assertThat(fill.getDelayTicksList().stream().mapToLong(ticks -> ticks).sum())
          .isEqualTo(10_000 - 64);
    }
    assertThat(response.getWarningsList())
        .extracting(RouteWarning::getCode)
        .containsExactly(WarningCode.WARNING_CODE_ZZ_ASSUMED);
  }

  @Test
  void aTableWithoutRowsMeansNoDrift() throws Exception {
    assertThat(ask("device {zz_table {}}")).isEqualTo(DecoupleResponse.getDefaultInstance());
  }

  @Test
  void zzActsOnAnUnlistedCoupler() throws Exception {
    String device =
        "device {detuning_hertz: 0 zz_table {rows {coupler {second: 2} hertz: 1e4 unlisted: true}}}";
    assertThat(ask(device).getFillsList()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          device {zz_table {rows {coupler {second: 2}}}} | rows[0].coupler: (0, 2) is not in the coupling map
          device {zz_table {rows {coupler {second: 7}}}} | rows[0].coupler.second: 7 is out of range
          device {zz_table {rows {unlisted: true}}} | (0, 0) is not in the coupling map
          device {zz_table {rows {coupler {second: 1} hertz: nan}}} | rows[0].hertz: NaN for (0, 1)
          device {zz_table {rows [{coupler {second: 1}}, {coupler {first: 1} hertz: 2}]}} | has both 0.0 and 2.0
          device {detuning_hertz: -1} | device.detuning_hertz: -1.0
          timing {tick_seconds: 0} | timing.tick_seconds: 0.0
          timing {alignment: 4000000000} | timing.alignment: 4000000000
          circuit {operations {qubits: [0, 2] gate {name: "cz"}}} | cannot run cz on sites [0, 2]
          """)
  void badInputIsNamed(String more, String message) {
    assertThatThrownBy(() -> ask(more))
        .hasMessageContaining("INVALID_ARGUMENT")
        .hasMessageContaining(message);
  }
}
