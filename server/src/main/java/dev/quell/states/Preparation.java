package dev.quell.states;

import java.util.List;

/**
 * A way to make a state on some sites.
 *
 * @param sites of each of the state's qubits
 * @param undoing the gates that take it to a product state
 * @param loss by the search's own price
 */
record Preparation(int[] sites, List<Link> undoing, double loss) {}
