/**
 * Routes one round of a circuit that repeats. Start at {@link
 * dev.quell.search.mirror.MirrorSearch}.
 */
package dev.quell.search.mirror;
