/**
 * Reverses a line of qubits by swaps, for circuits in which most pairs meet. Start at {@link
 * dev.quell.search.line.LineReversal}.
 */
package dev.quell.search.line;
