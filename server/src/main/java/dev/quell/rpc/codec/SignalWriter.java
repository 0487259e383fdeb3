package dev.quell.rpc.codec;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Operation;
import dev.quell.cost.Exposure;
import dev.quell.cost.Signal;
import dev.quell.cost.Signal.Share;
import dev.quell.device.Device;
import dev.quell.v1.SignalLoss;
import dev.quell.v1.SignalShare;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns the forecast of a signal into messages. */
final class SignalWriter {
  /** Of the share that is kept. */
  private static final double LARGE_ERROR = 0.25;

  private static final int MOST_NAMED = 8;

  private SignalWriter() {}

  static dev.quell.v1.Signal shares(Signal signal) {
    return dev.quell.v1.Signal.newBuilder()
        .setWhole(share(signal.whole()))
        .addAllEach(signal.each().stream().map(SignalWriter::share).toList())
        .build();
  }

  private static SignalShare share(Share share) {
    return SignalShare.newBuilder()
        .setKept(share.kept())
        .setStandardError(share.error())
        .setShotsFactor(1 / (share.kept() * share.kept()))
        .build();
  }

  static List<SignalLoss> losses(Signal signal, Device device) {
    Exposure exposure = signal.exposure();
    double scale = exposure.decay() > 0 ? signal.whole().fade() / exposure.decay() : 0;
    List<SignalLoss.Builder> losses = new ArrayList<>();
    for (int site = 0; site < device.size(); site++) {
      losses.add(
          SignalLoss.newBuilder().addSites(site).setLoss(scale * exposure.decayOnSite(site)));
    }
    for (int edge = 0; edge < device.couplers().size(); edge++) {
      losses.add(
          SignalLoss.newBuilder()
              .addSites(device.coupler(edge).low())
              .addSites(device.coupler(edge).high())
              .setLoss(scale * exposure.decayOnEdge(edge)));
    }
    return losses.stream().filter(each -> each.getLoss() > 0).map(each -> each.build()).toList();
  }

  /** Why it may be far off. */
  static List<String> doubts(Signal signal, Circuit circuit) {
    List<String> doubts = new ArrayList<>();
    addDoubt(
        doubts,
        signal,
        share -> !share.arrived(),
        "hardly any path arrives, so the value without noise may be near 0; "
            + "the forecast is the mean of all paths");
    addDoubt(
        doubts,
        signal,
        share -> share.arrived() && share.error() > LARGE_ERROR * share.kept(),
        "a few paths carry all that is left, so its sampling error is large");
    if (!signal.unknownGates().isEmpty()) {
      doubts.add(
          signal.unknownGates().stream()
              .limit(MOST_NAMED)
              .map(Checks::quote)
              .collect(
                  Collectors.joining(
                      ", ",
                      "the signal is unsure: these have no matrix, and count as random gates: ",
                      "")));
    }
    if (circuit.anywhere(SignalWriter::branches)) {
      doubts.add("the signal is unsure: it is forecast as if every branch were taken");
    }
    return doubts;
  }

  private static void addDoubt(
      List<String> doubts, Signal signal, Predicate<Share> applies, String reason) {
    List<Share> each = signal.each();
    int[] indices =
        IntStream.range(0, each.size()).filter(i -> applies.test(each.get(i))).toArray();
    if (indices.length > 0) {
      String which =
          IntStream.of(indices)
              .limit(MOST_NAMED)
              .mapToObj(Integer::toString)
              .collect(
                  Collectors.joining(
                      ", ",
                      indices.length == 1 ? " of observable " : " of observables ",
                      indices.length > MOST_NAMED ? " and others" : ""));
      doubts.add("the signal%s is unsure: %s".formatted(each.size() == 1 ? "" : which, reason));
    }
  }

  private static boolean branches(Operation operation) {
    return operation.action() instanceof Operation.ControlFlow flow
        && !flow.loop()
        && (flow.bodies().size() > 1
            || (operation.clbits().length > 0 && !operation.writesClbits()));
  }
}
