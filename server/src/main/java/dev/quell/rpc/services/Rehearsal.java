package dev.quell.rpc.services;

import com.google.common.primitives.Ints;
import dev.quell.routing.Router;
import dev.quell.routing.cache.SearchCache;
import dev.quell.routing.request.Request;
import dev.quell.rpc.codec.DeviceReader;
import dev.quell.rpc.codec.RequestReader;
import dev.quell.rpc.codec.ResponseWriter;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.Calibration;
import dev.quell.v1.Circuit;
import dev.quell.v1.Coupler;
import dev.quell.v1.CouplingMap;
import dev.quell.v1.Device;
import dev.quell.v1.Effort;
import dev.quell.v1.Gate;
import dev.quell.v1.InstructionCalibration;
import dev.quell.v1.Measure;
import dev.quell.v1.RouteOptions;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RoutingServiceGrpc;
import dev.quell.work.StopCondition;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Made-up requests, one for each kind of search, on which the JVM can learn what is hot. */
public final class Rehearsal {
  private static final int ROUNDS = 3;
  private static final int SMALL_CALLS = 400;
  private static final int ROW = 11;
  private static final int SITES = 7 * ROW;

  private final SplittableRandom random;
  private final Circuit.Builder circuit = Circuit.newBuilder();

  private Rehearsal(long seed) {
    random = new SplittableRandom(seed);
  }

  /** On the caller's thread alone, until it is done or cancelled. */
  public static void run(Supplier<StopCondition> stops) {
    try (Router router = new Router(1, new SearchCache(1))) {
      for (int round = 0; round < ROUNDS; round++) {
        for (RouteRequest message : requests(round)) {
          StopCondition stop = stops.get();
          stop.checkCancelled();
          List<Request> forms =
              new RequestReader(
                      message,
                      new DeviceReader(message.getDevice()).device(),
                      Solvers.from(Map.of()),
                      stop::checkCancelled)
                  .forms();
          byte[] unused =
              ResponseWriter.write(forms, router.routeBest(forms, stop), List.of(), true)
                  .toByteArray();
        }
      }
    } catch (CancellationException calledAway) {
      // A real request is better practice.
    }
  }

  /**
   * Calls over the network, for the classes that only a real call loads. With the small ones, what
   * runs once in each call is compiled too, and a later JVM then spares that code its profiling.
   */
  public static void sendTo(String address, String token) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(address, InsecureChannelCredentials.create())
            .proxyDetector(target -> null)
            .build();
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    var stub =
        RoutingServiceGrpc.newBlockingStub(channel)
            .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
    requests(0).forEach(stub::route);
    IntStream.range(0, SMALL_CALLS).mapToObj(Rehearsal::small).forEach(stub::route);
    channel.shutdownNow();
  }

  static List<RouteRequest> requests(int round) {
    List<Consumer<Rehearsal>> kinds =
        List.of(
            Rehearsal::arithmetic,
            Rehearsal::chain,
            Rehearsal::commuting,
            Rehearsal::ladders,
            Rehearsal::fourier,
            Rehearsal::higherOrder);
    List<RouteRequest> requests = new ArrayList<>();
    for (Consumer<Rehearsal> kind : kinds) {
      Rehearsal rehearsal = new Rehearsal(round);
      kind.accept(rehearsal);
      requests.add(rehearsal.request(round % 3 != 2));
    }
    return requests;
  }

  private static RouteRequest small(int seed) {
    Rehearsal rehearsal = new Rehearsal(seed);
    List<String> names = List.of("rzz", "cp", "crx");
    for (int i = 0; i < 8; i++) {
      int[] qubits = rehearsal.random.ints(0, 5).distinct().limit(2).toArray();
      rehearsal.rotation(names.get(i % names.size()), 0.1 * (1 + i), qubits);
      rehearsal.gate(i % 2 == 0 ? "h" : "t", qubits[1]);
      rehearsal.gate("cx", i % 4, 4);
    }
    RouteRequest.Builder request = rehearsal.request(seed % 2 == 0).toBuilder();
    request.getOptionsBuilder().setEffort(Effort.EFFORT_FAST);
    return request.build();
  }

  private void arithmetic() {
    for (int i = 0; i < 50; i++) {
      int[] qubits = random.ints(0, 12).distinct().limit(2).toArray();
      gate(random.nextBoolean() ? "h" : "t", qubits[1]);
      gate("cx", qubits);
    }
  }

  private void chain() {
    for (int i = 0; i < 48; i++) {
      rotation("ry", random.nextDouble(), i % 24);
      gate("cx", i % 24, i % 24 + 1);
    }
  }

  private void commuting() {
    for (int i = 0; i < 45; i++) {
      rotation("rzz", 0.5, random.ints(0, 24).distinct().limit(2).toArray());
    }
  }

  private void ladders() {
    for (int term = 0; term < 20; term++) {
      int[] qubits = random.ints(0, 8).distinct().limit(4).toArray();
      gate("h", qubits[0]);
      for (int step : new int[] {0, 1, 2, 3, 2, 1, 0}) {
        if (step == 3) {
          rotation("rz", random.nextDouble(), qubits[step]);
        } else {
          gate("cx", qubits[step], qubits[step + 1]);
        }
      }
      gate("h", qubits[0]);
    }
  }

  private void higherOrder() {
    for (int term = 0; term < 30; term++) {
      int[] qubits = random.ints(0, 20).distinct().limit(3).toArray();
      gate("cx", qubits[0], qubits[1]);
      rotation("rz", random.nextDouble(), qubits[1]);
      rotation("rzz", random.nextDouble(), qubits[1], qubits[2]);
      gate("cx", qubits[0], qubits[1]);
      rotation("rzz", random.nextDouble(), qubits[0], qubits[2]);
    }
  }

  private void fourier() {
    for (int target = 0; target < 9; target++) {
      gate("h", target);
      for (int control = target + 1; control < 9; control++) {
        rotation("cp", Math.PI / (1 << (control - target)), control, target);
      }
    }
  }

  private Gate.Builder gate(String name, int... qubits) {
    circuit.setQubitCount(Math.max(circuit.getQubitCount(), 1 + Ints.max(qubits)));
    return circuit
        .addOperationsBuilder()
        .addAllQubits(Ints.asList(qubits))
        .getGateBuilder()
        .setName(name);
  }

  private void rotation(String name, double angle, int... qubits) {
    gate(name, qubits).addParametersBuilder().setValue(angle);
  }

  private RouteRequest request(boolean optimising) {
    circuit.setClbitCount(circuit.getQubitCount());
    for (int qubit = 0; qubit < circuit.getQubitCount(); qubit++) {
      circuit
          .addOperationsBuilder()
          .addQubits(qubit)
          .addClbits(qubit)
          .setMeasure(Measure.getDefaultInstance());
    }
    return RouteRequest.newBuilder()
        .setDevice(brickWall())
        .setCircuit(circuit)
        .setOptions(
            RouteOptions.newBuilder()
                .setResynthesis(optimising)
                .setRewrite(optimising)
                .setPackedSteps(true))
        .build();
  }

  private Device brickWall() {
    CouplingMap.Builder map = CouplingMap.newBuilder().setSiteCount(SITES);
    Calibration.Builder calibration = Calibration.newBuilder();
    InstructionCalibration.Builder measure =
        calibration.addInstructionsBuilder().setName("measure");
    for (int site = 0; site < SITES; site++) {
      measure.addPlacesBuilder().addSites(site);
      calibration
          .addSitesBuilder()
          .setSite(site)
          .setReadoutError(random.nextDouble(0.005, 0.03))
          .setT1Seconds(2e-4)
          .setT2Seconds(random.nextDouble(3e-5, 2e-4));
      if ((site + 1) % ROW != 0) {
        map.addCouplersBuilder().setFirst(site).setSecond(site + 1);
      }
      if (site % 2 == 0 && site + ROW < SITES) {
        map.addCouplersBuilder().setFirst(site).setSecond(site + ROW);
      }
    }
    for (Coupler coupler : map.getCouplersList()) {
      calibration
          .addCouplersBuilder()
          .setCoupler(coupler)
          .setGateError(0.002 / random.nextDouble(0.05, 1));
    }
    return Device.newBuilder().setCouplingMap(map).setCalibration(calibration).build();
  }
}
