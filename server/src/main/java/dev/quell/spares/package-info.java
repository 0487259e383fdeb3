/** Writes many-controlled gates with spare qubits. Start at {@link dev.quell.spares.Expansion}. */
package dev.quell.spares;
