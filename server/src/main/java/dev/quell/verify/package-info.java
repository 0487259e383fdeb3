/**
 * Proves a plan, with none of the analysis that made it. Start at {@link
 * dev.quell.verify.Verifier}.
 */
package dev.quell.verify;
