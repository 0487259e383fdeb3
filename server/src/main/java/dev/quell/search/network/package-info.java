/**
 * A swap network for circuits in which most pairs meet. Start at {@link
 * dev.quell.search.network.LineNetwork}.
 */
package dev.quell.search.network;
