/**
 * Operations, and the blocks, prices and commutation that they make. Start at {@link
 * dev.quell.circuit.BlockGraph}.
 */
package dev.quell.circuit;
