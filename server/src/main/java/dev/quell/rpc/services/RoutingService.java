package dev.quell.rpc.services;

import dev.quell.InvalidInputException;
import dev.quell.routing.Router;
import dev.quell.routing.request.Request;
import dev.quell.rpc.admission.Admission;
import dev.quell.rpc.admission.Calls;
import dev.quell.rpc.codec.Checks;
import dev.quell.rpc.codec.CircuitReader;
import dev.quell.rpc.codec.DeviceReader;
import dev.quell.rpc.codec.RawMessage;
import dev.quell.rpc.codec.RequestReader;
import dev.quell.rpc.codec.ResponseWriter;
import dev.quell.solver.catalog.Solvers;
import dev.quell.v1.RouteRequest;
import dev.quell.v1.RouteResponse;
import dev.quell.work.Effort;
import java.util.ArrayList;
import java.util.List;

/** Routes a circuit, whether it came alone or in a batch. */
public final class RoutingService {
  // Up to these sizes the default effort takes a few seconds at most.
  private static final int LARGEST_SHORT_CIRCUIT = 10_000;
  private static final int LARGEST_SHORT_DEVICE = 500;

  /** Each body may need a search of its own, on the whole device. */
  private static final int MOST_SHORT_BODY_SITES = 20_000;

  private static final int BYTES_PER_PAIR_OF_SITES = 6;

  private final Router router;
  private final Solvers solvers;
  private final Calls calls;

  public RoutingService(Router router, Solvers solvers, Calls calls) {
    this.router = router;
    this.solvers = solvers;
    this.calls = calls;
  }

  public RouteResponse route(RawMessage raw, Admission.Ticket ticket) {
    RouteRequest message =
        raw.parse(RouteRequest.getDescriptor(), RouteRequest.parser(), ticket.memory::add);
    Checks.present("device", message.hasDevice());
    return route(message, new DeviceReader(message.getDevice()), ticket);
  }

  RouteResponse route(RouteRequest message, DeviceReader device, Admission.Ticket ticket) {
    double seconds = RequestReader.timeLimit(message.getOptions());
    RequestReader reader =
        new RequestReader(message, device.device(), solvers, Calls::checkCancelled);
    List<Request> forms = reader.forms();
    long sites = device.device().size();
    ticket.memory.add(BYTES_PER_PAIR_OF_SITES * sites * sites);
    List<dev.quell.v1.Circuit> circuits = new ArrayList<>(message.getAlternativesList());
    circuits.add(message.getCircuit());
    boolean isLong =
        forms.get(0).tap() != null
            || forms.get(0).effort() == Effort.THOROUGH
            || sites > LARGEST_SHORT_DEVICE
            || sites * circuits.stream().mapToLong(c -> c.getBodiesCount()).sum()
                > MOST_SHORT_BODY_SITES
            || circuits.stream().mapToLong(CircuitReader::size).sum() > LARGEST_SHORT_CIRCUIT;
    boolean packsSteps = message.getOptions().getPackedSteps();
    return calls.search(
        ticket,
        isLong,
        seconds,
        stop -> {
          try {
            return ResponseWriter.write(
                forms, router.routeBest(forms, stop), device.droppedRows(), packsSteps);
          } catch (InvalidInputException misfit) {
            throw reader.explained(misfit);
          }
        });
  }
}
