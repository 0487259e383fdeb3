/**
 * Writes leading and final Clifford gates anew. Start at {@link dev.quell.states.LeadingClifford}.
 */
package dev.quell.states;
