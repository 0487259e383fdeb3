/** Makes stabiliser states for the chip. Start at {@link dev.quell.states.LeadingClifford}. */
package dev.quell.states;
