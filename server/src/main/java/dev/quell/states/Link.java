package dev.quell.states;

/** A cz in another basis: a sign where both qubits are in the -1 state of their axes. */
record Link(int a, int onA, int b, int onB) {}
