package dev.quell.rpc;

import com.google.common.net.HostAndPort;
import dev.quell.routing.Router;
import dev.quell.routing.cache.SearchCache;
import dev.quell.rpc.ServerSettings.Capacity;
import dev.quell.rpc.ServerSettings.Tls;
import dev.quell.rpc.admission.Admission;
import dev.quell.rpc.admission.Calls;
import dev.quell.rpc.admission.Gatekeeper;
import dev.quell.rpc.admission.MetricsEndpoint;
import dev.quell.rpc.admission.Telemetry;
import dev.quell.rpc.codec.Limits;
import dev.quell.rpc.services.Batches;
import dev.quell.rpc.services.Capabilities;
import dev.quell.rpc.services.CompiledCircuits;
import dev.quell.rpc.services.Rehearsal;
import dev.quell.rpc.services.RoutingService;
import dev.quell.rpc.services.SchedulingService;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.RoutingServiceGrpc;
import dev.quell.v1.SchedulingServiceGrpc;
import dev.quell.work.TrialRunner;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The gRPC server: routing, scheduling, health and reflection, with its metrics beside it. */
public final class RoutingServer implements AutoCloseable {
  private static final int CALLS_PER_CONNECTION = 1000;

  private final ServerSettings settings;
  private final HealthStatusManager health = new HealthStatusManager();

  /** Admission bounds the threads that do work or wait, so a health check always finds one. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> new Thread(null, task, "quell-call", TrialRunner.STACK_BYTES));

  private final Router router;
  private final @Nullable MetricsEndpoint metrics;
  private final Calls calls;
  private final Batches batches;
  private final Server server;

  /** Starts listening. */
  public RoutingServer(ServerSettings settings) throws IOException {
    this.settings = settings;
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(
            new InetSocketAddress(settings.host(), settings.port()), credentials(settings.tls()));
    if (settings.connectionSeconds() > 0) {
      // A gRPC client resolves a name again only when a connection ends. No grace period is set, so
      // an old connection takes no new calls, but stays open for as long as its own calls last.
      builder.maxConnectionAge(
          (long) Math.ceil(1e3 * settings.connectionSeconds()), TimeUnit.MILLISECONDS);
    }
    Capacity capacity = settings.capacity();
    SearchCache cache = new SearchCache(capacity.cacheBytes());
    router = new Router(capacity.threads(), cache);
    Admission admission =
        new Admission(capacity.threads(), capacity.queue(), Limits.RESERVABLE_BYTES);
    Integer metricsPort = settings.metricsPort();
    metrics =
        metricsPort == null
            ? null
            : new MetricsEndpoint(
                new InetSocketAddress(settings.host(), metricsPort), admission, cache);
    Telemetry telemetry = new Telemetry(metrics);
    calls = new Calls(admission, telemetry, capacity.maxSeconds());
    Solvers solvers = Solvers.from(System.getenv());
    RoutingService routing = new RoutingService(router, solvers, calls);
    SchedulingService scheduling = new SchedulingService(solvers, calls);
    batches = new Batches(routing, calls, admission, threads);
    health.setStatus(RoutingServiceGrpc.SERVICE_NAME, ServingStatus.SERVING);
    health.setStatus(SchedulingServiceGrpc.SERVICE_NAME, ServingStatus.SERVING);
    server =
        builder
            .executor(threads)
            .maxInboundMessageSize(Limits.MESSAGE_BYTES)
            .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION)
            .keepAliveTime(60, TimeUnit.SECONDS)
            .permitKeepAliveTime(10, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .addService(
                Calls.service(
                    RoutingServiceGrpc.getServiceDescriptor(),
                    List.of(
                        calls.unary(RoutingServiceGrpc.getRouteMethod(), routing::route),
                        calls.unary(
                            RoutingServiceGrpc.getEstimateCircuitMethod(),
                            CompiledCircuits::estimate),
                        calls.unary(
                            RoutingServiceGrpc.getDecoupleMethod(), CompiledCircuits::decouple),
                        batches.method(),
                        Capabilities.method(solvers, capacity.maxSeconds(), capacity.queue()))))
            .addService(
                Calls.service(
                    SchedulingServiceGrpc.getServiceDescriptor(),
                    List.of(
                        calls.unary(
                            SchedulingServiceGrpc.getScheduleExperimentsMethod(),
                            scheduling::schedule))))
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .intercept(new Gatekeeper(settings.tokens(), telemetry))
            .build()
            .start();
    if (metrics != null) {
      metrics.setReady(true);
    }
  }

  private static ServerCredentials credentials(@Nullable Tls tls) throws IOException {
    if (tls == null) {
      return InsecureServerCredentials.create();
    }
    TlsServerCredentials.Builder credentials =
        TlsServerCredentials.newBuilder()
            .keyManager(tls.certificate().toFile(), tls.key().toFile());
    Path clientCa = tls.clientCa();
    if (clientCa != null) {
      credentials
          .trustManager(clientCa.toFile())
          .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE);
    }
    return credentials.build();
  }

  /** As host:port. */
  public String address() {
    return withPort(server.getPort());
  }

  public @Nullable String metricsAddress() {
    return metrics == null ? null : withPort(metrics.port());
  }

  private String withPort(int port) {
    return HostAndPort.fromParts(settings.host().getHostAddress(), port).toString();
  }

  /**
   * Routes made-up circuits, so that the first real ones meet compiled code. Returns when a call
   * comes.
   */
  public void warmUp() {
    Rehearsal.run(calls::untilFirstCall);
  }

  public void awaitTermination() throws InterruptedException {
    server.awaitTermination();
  }

  /** Refuses new calls, lets those that were admitted finish for a while, and then cancels them. */
  @Override
  public void close() {
    calls.drain();
    batches.drain();
    health.enterTerminalState();
    if (metrics != null) {
      metrics.setReady(false);
    }
    server.shutdown();
    try {
      server.awaitTermination((long) (1e3 * settings.drainSeconds()), TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    server.shutdownNow();
    threads.shutdown();
    router.close();
    if (metrics != null) {
      metrics.close();
    }
  }
}
