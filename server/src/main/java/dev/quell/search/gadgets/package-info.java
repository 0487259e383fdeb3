/**
 * Rewrites wide circuits with few gates: rotations on a few qubits are routed whole, and a dense
 * Clifford is made by sweeps. Start at {@link dev.quell.search.gadgets.GadgetSearch}.
 */
package dev.quell.search.gadgets;
