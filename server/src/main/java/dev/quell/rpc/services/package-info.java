/**
 * One class for each method of the contract. Start at {@link
 * dev.quell.rpc.services.RoutingService}.
 */
package dev.quell.rpc.services;
