package dev.quell.routing;

import dev.quell.circuit.Circuit;
import dev.quell.cost.Objective;
import dev.quell.device.Device;
import org.jspecify.annotations.Nullable;

/**
 * A valid circuit to route, as {@code RouteRequest} describes it.
 *
 * @param initialLayout the site of each qubit, or null to have them chosen
 */
public record Request(
    Device device,
    Circuit circuit,
    int @Nullable [] initialLayout,
    Effort effort,
    Objective objective,
    long seed,
    boolean resynthesis) {}
