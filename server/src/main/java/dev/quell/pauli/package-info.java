/** Gates as Pauli rotations and a Clifford. Start at {@link dev.quell.pauli.NormalForm}. */
package dev.quell.pauli;
