/**
 * The one loss model, and the prices that searches use. Start at {@link dev.quell.cost.Schedule}.
 */
package dev.quell.cost;
