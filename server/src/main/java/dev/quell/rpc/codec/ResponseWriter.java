package dev.quell.rpc.codec;

import static dev.quell.plan.Layout.NONE;

import com.google.common.primitives.Ints;
import dev.quell.circuit.Angle;
import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation.Body;
import dev.quell.circuit.Operation.ControlFlow;
import dev.quell.cost.Estimate;
import dev.quell.device.Coupler;
import dev.quell.device.Crosstalk;
import dev.quell.device.Device;
import dev.quell.plan.Plan;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.search.tap.TapReport;
import dev.quell.v1.AllocationReport;
import dev.quell.v1.AngleTerm;
import dev.quell.v1.Apply;
import dev.quell.v1.AvoidedGate;
import dev.quell.v1.BasisChange;
import dev.quell.v1.BodyPlan;
import dev.quell.v1.Expansion;
import dev.quell.v1.FusedSwap;
import dev.quell.v1.Layout;
import dev.quell.v1.Loss;
import dev.quell.v1.Method;
import dev.quell.v1.Rewrite;
import dev.quell.v1.RewrittenGate;
import dev.quell.v1.RouteResponse;
import dev.quell.v1.RouteWarning;
import dev.quell.v1.Step;
import dev.quell.v1.StopReason;
import dev.quell.v1.Swap;
import dev.quell.v1.WarningCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns a result into its message. */
public final class ResponseWriter {
  private ResponseWriter() {}

  public static RouteResponse write(Request request, Result result, List<Crosstalk> droppedRows) {
    List<Coupler> couplers = result.plan().couplers(request.circuit(), request.device());
    RouteResponse.Builder response =
        RouteResponse.newBuilder()
            .setPlan(
                plan(request.circuit(), result.plan())
                    .addAllAvoidedGates(avoidedGates(request.device(), couplers)))
            .setEstimate(estimate(result.estimate()))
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
    }
    for (Crosstalk row : droppedRows) {
      response.addWarnings(
          warning(
              WarningCode.WARNING_CODE_CROSSTALK_ROW_DROPPED,
              "dropped the crosstalk from coupler (%d, %d) onto %d: the coupler is dead or absent"
                  .formatted(row.first(), row.second(), row.spectator())));
    }
    List<Coupler> dead = couplers.stream().filter(Coupler::isDead).toList();
    if (!dead.isEmpty()) {
      String names =
          dead.stream()
              .map(coupler -> "(%d, %d)".formatted(coupler.low(), coupler.high()))
              .collect(Collectors.joining(", "));
      response.addWarnings(
          warning(
              WarningCode.WARNING_CODE_DEAD_COUPLER_USED,
              "the circuit does not fit the working couplers, so it uses dead ones: " + names));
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

  private static RouteWarning warning(WarningCode code, String message) {
    return RouteWarning.newBuilder().setCode(code).setMessage(message).build();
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

  private static dev.quell.v1.Plan.Builder plan(Circuit circuit, Plan plan) {
    dev.quell.v1.Plan.Builder message =
        dev.quell.v1.Plan.newBuilder()
            .setInitialLayout(layout(plan.initialLayout()))
            .setFinalLayout(layout(plan.finalLayout()));
    SortedMap<Integer, BodyPlan> bodies = new TreeMap<>();
    return message.addAllSteps(steps(circuit, plan.steps(), bodies)).addAllBodies(bodies.values());
  }

  private static List<Step> steps(
      Circuit circuit, List<Plan.Step> steps, Map<Integer, BodyPlan> bodies) {
    List<Step> messages = new ArrayList<>(steps.size());
    for (Plan.Step step : steps) {
      if (step instanceof Plan.Flow routed) {
        ControlFlow flow = (ControlFlow) circuit.operation(routed.operation()).action();
        for (int i = 0; i < flow.bodies().size(); i++) {
          Body body = flow.bodies().get(i);
          List<Step> inner = steps(body.circuit(), routed.bodies().get(i), bodies);
          bodies.put(body.id(), BodyPlan.newBuilder().addAllSteps(inner).build());
        }
        messages.add(step(new Plan.Apply(routed.operation(), step.sites())));
      } else {
        messages.add(step(step));
      }
    }
    return messages;
  }

  private static Layout layout(int[] sites) {
    return Layout.newBuilder().addAllSites(IntStream.of(sites).boxed().toList()).build();
  }

  private static Step step(Plan.Step step) {
    Step.Builder message = Step.newBuilder();
    for (int site : step.sites()) {
      message.addSites(site);
    }
    if (step instanceof Plan.Apply apply) {
      message.setApply(Apply.newBuilder().setOperation(apply.operation()));
    } else if (step instanceof Plan.FusedSwap fused) {
      Expansion expansion =
          switch (fused.fusion()) {
            case CANCEL_CX -> Expansion.EXPANSION_CANCEL_CX;
            case RESYNTHESIZE -> Expansion.EXPANSION_RESYNTHESIZE;
            case NONE -> throw new IllegalStateException("a fused swap has no expansion");
          };
      message.setFusedSwap(
          FusedSwap.newBuilder().setOperation(fused.operation()).setExpansion(expansion));
    } else if (step instanceof Plan.BasisChange change) {
      message.setBasisChange(
          BasisChange.newBuilder()
              .setTheta(change.theta())
              .setPhi(change.phi())
              .setLam(change.lambda()));
    } else if (step instanceof Plan.Rewrite rewrite) {
      message.setRewrite(rewrite(rewrite));
    } else if (step instanceof Plan.Swap) {
      message.setSwap(Swap.getDefaultInstance());
    } else {
      throw new IllegalStateException("no message for " + step.getClass().getSimpleName());
    }
    return message.build();
  }

  private static Rewrite rewrite(Plan.Rewrite step) {
    Rewrite.Builder message =
        Rewrite.newBuilder()
            .addAllOperations(Ints.asList(step.operations()))
            .addAllExitSites(Ints.asList(step.exits()))
            .setGlobalPhase(angle(step.phase()));
    for (Plan.Gate gate : step.gates()) {
      RewrittenGate.Builder each =
          RewrittenGate.newBuilder()
              .setName(gate.gate().name())
              .addAllSites(Ints.asList(gate.sites()));
      Angle angle = gate.angle();
      message.addGates(angle == null ? each : each.setAngle(angle(angle)));
    }
    return message.build();
  }

  private static dev.quell.v1.Angle angle(Angle angle) {
    dev.quell.v1.Angle.Builder message =
        dev.quell.v1.Angle.newBuilder().setConstant(angle.constant());
    angle
        .terms()
        .forEach(
            term ->
                message.addTerms(
                    AngleTerm.newBuilder()
                        .setOperation(term.operation())
                        .setParameter(term.parameter())
                        .setFactor(term.factor())));
    return message.build();
  }

  private static dev.quell.v1.Estimate estimate(Estimate estimate) {
    return dev.quell.v1.Estimate.newBuilder()
        .setLoss(
            Loss.newBuilder()
                .setTotal(estimate.loss())
                .setGates(estimate.gateLoss())
                .setReadout(estimate.readoutLoss())
                .setWaiting(estimate.waitingLoss())
                .setCrosstalk(estimate.crosstalkLoss()))
        .setSwaps(estimate.swaps())
        .setFusedSwaps(estimate.fusedSwaps())
        .setTwoQubitGates(estimate.gates())
        .setTwoQubitDepth(estimate.depth())
        .setDurationSeconds(estimate.seconds())
        .build();
  }
}
