package dev.quell.verify;

import dev.quell.circuit.Circuit;
import dev.quell.circuit.Translation;
import dev.quell.device.Device;
import org.jspecify.annotations.Nullable;

/**
 * What a plan is held against.
 *
 * @param start where the qubits must begin; null if anywhere
 */
public record Requirements(
    Circuit circuit,
    Device device,
    int @Nullable [] start,
    Translation translation,
    boolean mayRewrite) {}
