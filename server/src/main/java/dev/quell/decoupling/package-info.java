/**
 * Puts X pulses into a compiled circuit's waits, where they pay. Start at {@link
 * dev.quell.decoupling.Decoupler}.
 */
package dev.quell.decoupling;
