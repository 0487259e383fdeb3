package dev.quell.rpc.codec;

import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.quell.device.Timing;
import dev.quell.plan.Fill;
import dev.quell.v1.DecoupleRequest;
import dev.quell.v1.DecoupleResponse;
import dev.quell.v1.WarningCode;
import java.math.BigDecimal;
import java.util.List;

/** Reads a request for pulses, and writes its answer. */
public final class DecouplingMessages {
  private static final int MOST_TICKS = 1 << 24;

  private DecouplingMessages() {}

  public static Timing timing(DecoupleRequest request) {
    Checks.present("timing", request.hasTiming());
    dev.quell.v1.Timing message = request.getTiming();
    double tick = message.getTickSeconds();
    return new Timing(
        Checks.require(
            tick >= 1e-15 && tick <= 1, "timing.tick_seconds", tick, "is not from 1e-15 to 1"),
        Math.max(1, Checks.atMost("timing.alignment", message.getAlignment(), MOST_TICKS)),
        Checks.atMost("timing.shortest_delay", message.getShortestDelay(), MOST_TICKS));
  }

  public static DecoupleResponse write(List<Fill> fills, DeviceReader device) {
    DecoupleResponse.Builder response = DecoupleResponse.newBuilder();
    fills.forEach(fill -> response.addFills(fill(fill)));
    if (!device.knowsZz()) {
      double kilohertz = IdleErrorsReader.typicalZz(device.device()) / 1e3;
      response.addWarnings(
          EstimateWriter.warning(
              WarningCode.WARNING_CODE_ZZ_ASSUMED,
              "the device's static ZZ is not known, so pulses are chosen for a typical %s kHz"
                  .formatted(BigDecimal.valueOf(kilohertz).stripTrailingZeros().toPlainString())));
    }
    return response.build();
  }

  private static dev.quell.v1.Fill fill(Fill fill) {
    var message =
        dev.quell.v1.Fill.newBuilder()
            .setSite(fill.site())
            .setPosition(fill.position())
            .setReplacesDelay(fill.replacesDelay())
            .addAllDelayTicks(Longs.asList(fill.delayTicks()))
            .addAllStretches(Ints.asList(fill.stretches()));
    return (fill.body() == Fill.NO_BODY ? message : message.setBody(fill.body())).build();
  }
}
