/**
 * Takes a request through the searches and the verifier. Start at {@link dev.quell.routing.Router}.
 */
package dev.quell.routing;
