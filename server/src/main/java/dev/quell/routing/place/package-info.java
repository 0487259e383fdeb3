/**
 * Placing by what only a finished plan tells: the turns of its loops, and the signal of its
 * observables. Start at {@link dev.quell.routing.place.PlanRelocator}.
 */
package dev.quell.routing.place;
