/**
 * Pauli networks: rewrites runs of gates on the coupling graph. Start at {@link
 * dev.quell.search.pauli.NetworkSearch}, then {@link dev.quell.search.pauli.NetworkBeam}.
 */
package dev.quell.search.pauli;
