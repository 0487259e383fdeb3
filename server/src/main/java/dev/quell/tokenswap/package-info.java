/**
 * Swaps that lead from one layout to another. Start at {@link dev.quell.tokenswap.TokenSwapper}.
 */
package dev.quell.tokenswap;
