package dev.quell.routing.windows;

/**
 * Operations that can run as one stretch of a circuit.
 *
 * @param operations their indices, in order
 * @param rewritable whether it is worth looking for other gates, and not only for swaps
 * @param gates how many of them need a coupler
 */
public record Window(int[] operations, boolean rewritable, int gates) {}
