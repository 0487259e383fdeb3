/**
 * Stages that keep less than the exact operator. Start at {@link dev.quell.simplify.Simplifier}.
 */
package dev.quell.simplify;
