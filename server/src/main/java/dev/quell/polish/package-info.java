/**
 * Turns a route into a candidate, and improves it. Start at {@link dev.quell.polish.RoutePricer}.
 */
package dev.quell.polish;
