/**
 * Ways to put qubits on sites, which searches and polishing share. Start at {@link
 * dev.quell.placement.Embedder}.
 */
package dev.quell.placement;
