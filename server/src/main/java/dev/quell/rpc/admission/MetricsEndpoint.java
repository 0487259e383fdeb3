package dev.quell.rpc.admission;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.quell.routing.cache.SearchCache;
import io.grpc.Status;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Plain HTTP: Prometheus metrics at /metrics, and at /ready whether the server takes calls. */
public final class MetricsEndpoint implements AutoCloseable {
  private static final Duration[] BUCKETS =
      LongStream.of(10, 30, 100, 300, 1000, 3000, 10_000, 60_000, 600_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();
  private final ExecutorService handlers = Executors.newCachedThreadPool();
  private final HttpServer http;
  private volatile boolean ready;

  public MetricsEndpoint(InetSocketAddress address, Admission admission, SearchCache cache)
      throws IOException {
    Gauge.builder("quell.running", admission::running).register(registry);
    Gauge.builder("quell.waiting", admission::waiting).register(registry);
    FunctionCounter.builder("quell.searches", cache, SearchCache::searches).register(registry);
    FunctionCounter.builder("quell.cache.hits", cache, SearchCache::hits).register(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    collections.bindTo(registry);
    http = HttpServer.create(address, 0);
    http.createContext("/metrics", exchange -> answer(exchange, 200, registry.scrape()));
    http.createContext("/ready", exchange -> answer(exchange, ready ? 200 : 503, ready + "\n"));
    http.setExecutor(handlers);
    http.start();
  }

  private static void answer(HttpExchange exchange, int status, String text) throws IOException {
    try (exchange) {
      byte[] body = text.getBytes(StandardCharsets.UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  public int port() {
    return http.getAddress().getPort();
  }

  public void setReady(boolean isReady) {
    ready = isReady;
  }

  void record(String method, Status.Code code, long nanos) {
    Timer.builder("quell.requests")
        .tags("method", method, "status", code.name())
        .serviceLevelObjectives(BUCKETS)
        .register(registry)
        .record(nanos, TimeUnit.NANOSECONDS);
  }

  @Override
  public void close() {
    http.stop(0);
    handlers.shutdown();
    collections.close();
    registry.close();
  }
}
