package dev.quell.rpc;

import dev.quell.v1.Effort;
import dev.quell.v1.Method;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RoutingServiceGrpc;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Future;

/** Measures how long after a client cancels the server's threads leave the router. */
public final class CancellationLatency {
  private CancellationLatency() {}

  public static void main(String[] args) throws InterruptedException {
    Random random = new Random(0);
    try (LiveServer server = new LiveServer()) {
      for (int[] size : new int[][] {{10, 1000}, {32, 10_000}, {10, 100_000}, {3, 12}, {5, 200}}) {
        RouteRequest.Builder request = LiveServer.request(size[0], size[1]);
        request.getOptionsBuilder().setEffort(Effort.EFFORT_THOROUGH);
        Method method = size[0] <= 5 ? Method.METHOD_TAP : Method.METHOD_SEARCH;
        request.getOptionsBuilder().setMethod(method);
        if (method == Method.METHOD_TAP) {
          request
              .getOptionsBuilder()
              .setEffort(Effort.EFFORT_FAST)
              .getTapBuilder()
              .setPlain(size[0] == 3);
        }
        double[] millis = new double[20];
        for (int i = 0; i < millis.length; i++) {
          Future<?> call = RoutingServiceGrpc.newFutureStub(server.channel).route(request.build());
          while (!LiveServer.isSearching()) {
            Thread.sleep(1);
          }
          Thread.sleep(random.nextInt(2500));
          long began = System.nanoTime();
          call.cancel(true);
          while (LiveServer.isSearching()) {
            Thread.sleep(1);
          }
          millis[i] = (System.nanoTime() - began) / 1e6;
        }
        Arrays.sort(millis);
        System.out.printf(
            "%s, %d qubits, %d gates: median %.0f ms, worst of %d %.0f ms%n",
            method,
            size[0] * size[0],
            size[1],
            millis[millis.length / 2],
            millis.length,
            millis[millis.length - 1]);
      }
    }
  }
}
