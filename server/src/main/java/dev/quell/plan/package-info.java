/**
 * What searches are given and what they return: problems, routes, candidates and plans. Start at
 * {@link dev.quell.plan.Problem}.
 */
package dev.quell.plan;
