package dev.quell.rpc.codec;

import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.routing.forms.FormRace.Winner;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.search.tap.TapReport;
import dev.quell.v1.AllocationReport;
import dev.quell.v1.AvoidedGate;
import dev.quell.v1.Method;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.StopReason;
import dev.quell.v1.WarningCode;
import java.util.List;

/** Turns a result into its message. */
public final class ResponseWriter {
  private ResponseWriter() {}

  public static RouteResponse write(
      List<Request> forms, Winner winner, List<Crosstalk> droppedRows, boolean packsSteps) {
    Request request = forms.get(winner.form());
    Result result = winner.result();
    List<Coupler> couplers = result.plan().couplers(request.circuit(), request.device());
    RouteResponse.Builder response =
        RouteResponse.newBuilder()
            .setPlan(
                PlanMessage.write(request.circuit(), result.plan(), packsSteps)
                    .addAllAvoidedGates(avoidedGates(request.device(), couplers)))
            .setEstimate(EstimateWriter.estimate(result.estimate()))
            .setForm(winner.form())
            .setMethod(Method.METHOD_SEARCH)
            .setSearch(result.search())
            .setProvenOptimal(result.provenOptimal())
            .setStopReason(
                switch (result.stopReason()) {
                  case COMPLETED -> StopReason.STOP_REASON_COMPLETED;
                  case EFFORT -> StopReason.STOP_REASON_EFFORT;
                  case TIME_LIMIT -> StopReason.STOP_REASON_TIME_LIMIT;
                });
    TapReport report = result.allocation();
    if (report != null) {
      response
          .setMethod(Method.METHOD_TAP)
          .setSolver(report.solver())
          .setAllocation(allocation(report));
      if (!report.solverWarning().isEmpty()) {
        response.addWarnings(
            EstimateWriter.warning(
                WarningCode.WARNING_CODE_SOLVER_PASSED_OVER, report.solverWarning()));
      }
    }
    if (request.promise().isRelaxed()) {
      SavingsWriter.write(request.circuit(), result.savings(), response);
    }
    response.addAllWarnings(EstimateWriter.droppedRows(droppedRows));
    response.addAllWarnings(EstimateWriter.assumedTurns(request.circuit()));
    List<Coupler> dead = couplers.stream().filter(Coupler::isDead).toList();
    if (!dead.isEmpty()) {
      response.addWarnings(
          EstimateWriter.warning(
              WarningCode.WARNING_CODE_DEAD_COUPLER_USED,
              "the circuit does not fit the working couplers, so it uses dead ones: "
                  + EstimateWriter.names(dead)));
    }
    return response.build();
  }

  private static AllocationReport allocation(TapReport report) {
    return AllocationReport.newBuilder()
        .setObjective(report.objective())
        .setBound(report.bound())
        .setGap(report.gap())
        .setOptimal(report.optimal())
        .setLayers(report.layers())
        .setVariables(report.variables())
        .setMaxMove(report.maxMove())
        .setWindows(report.windows())
        .build();
  }

  private static List<AvoidedGate> avoidedGates(Device device, List<Coupler> couplers) {
    return couplers.stream()
        .filter(coupler -> coupler.avoidsMain() || coupler.avoidsSecond())
        .map(
            coupler ->
                AvoidedGate.newBuilder()
                    .setCoupler(
                        dev.quell.v1.Coupler.newBuilder()
                            .setFirst(coupler.low())
                            .setSecond(coupler.high()))
                    .setName(coupler.avoidsMain() ? device.mainGate() : device.secondGate())
                    .setReplacement(coupler.avoidsMain() ? device.secondGate() : device.mainGate())
                    .build())
        .toList();
  }
}
