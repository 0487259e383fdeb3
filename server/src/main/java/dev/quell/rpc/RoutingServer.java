package dev.quell.rpc;

import dev.quell.routing.Router;
import dev.quell.routing.plan.TrialRunner;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.RoutingServiceGrpc;
import dev.quell.v1.SchedulingServiceGrpc;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The gRPC server: routing, health and reflection, on the loopback interface. */
public final class RoutingServer implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int DRAIN_SECONDS = 10;

  private final HealthStatusManager health = new HealthStatusManager();
  private final ExecutorService calls =
      Executors.newCachedThreadPool(
          task -> new Thread(null, task, "quell-call", TrialRunner.STACK_BYTES));
  private final Router router;
  private final Server server;

  /**
   * Starts listening.
   *
   * @param port 0 for any free one
   * @param token what calls must present, or null to let all in
   */
  public RoutingServer(int port, int threads, @Nullable String token) throws IOException {
    router = new Router(threads);
    Solvers solvers = Solvers.from(System.getenv());
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getAllByName(HOST)[0], port))
            .executor(calls)
            .maxInboundMessageSize(Limits.MESSAGE_BYTES)
            .addService(new RoutingService(router, solvers))
            .addService(new SchedulingService(solvers))
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance());
    if (token != null) {
      builder.intercept(new TokenInterceptor(token));
    }
    health.setStatus(RoutingServiceGrpc.SERVICE_NAME, ServingStatus.SERVING);
    health.setStatus(SchedulingServiceGrpc.SERVICE_NAME, ServingStatus.SERVING);
    server = builder.build().start();
  }

  /** As host:port. */
  public String address() {
    return HOST + ":" + server.getPort();
  }

  public void awaitTermination() throws InterruptedException {
    server.awaitTermination();
  }

  /** Refuses new calls, lets running ones finish for a while, and then cancels them. */
  @Override
  public void close() {
    health.enterTerminalState();
    try {
      server.shutdown().awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    server.shutdownNow();
    calls.shutdown();
    router.close();
  }
}
