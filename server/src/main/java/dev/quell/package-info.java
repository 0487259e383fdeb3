/**
 * Quell, a noise-aware qubit router. A request enters at {@link dev.quell.rpc.RoutingServer}, and
 * is routed by {@link dev.quell.routing.Router}.
 */
package dev.quell;
