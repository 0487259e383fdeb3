package dev.quell.rpc.admission;

import io.grpc.Context;
import io.grpc.Status;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Logs and counts each piece of work. An error's description may quote a circuit, so only its code
 * is logged.
 */
public final class Telemetry {
  public static final Context.Key<String> REQUEST_ID = Context.keyWithDefault("request id", "");

  private static final Logger LOG = Logger.getLogger("dev.quell.requests");

  private final @Nullable MetricsEndpoint metrics;

  public Telemetry(@Nullable MetricsEndpoint metrics) {
    this.metrics = metrics;
  }

  void record(String method, long beganNanos, @Nullable Throwable failure) {
    Status.Code code = failure == null ? Status.Code.OK : Failures.status(failure).getCode();
    record(
        method,
        code,
        System.nanoTime() - beganNanos,
        code == Status.Code.INTERNAL ? failure : null);
  }

  void recordStranger(String method) {
    record(method, Status.Code.UNAUTHENTICATED, 0, null);
  }

  private void record(String method, Status.Code code, long nanos, @Nullable Throwable defect) {
    if (metrics != null) {
      metrics.record(method, code, nanos);
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("request_id", REQUEST_ID.get());
    fields.put("method", method);
    fields.put("status", code.name());
    fields.put("millis", nanos / 1_000_000);
    LogRecord entry = new LogRecord(defect == null ? Level.INFO : Level.SEVERE, "request");
    entry.setLoggerName(LOG.getName());
    entry.setParameters(new Object[] {fields});
    entry.setThrown(defect);
    LOG.log(entry);
  }
}
