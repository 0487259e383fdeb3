/** The gRPC server, put together. Start at {@link dev.quell.rpc.RoutingServer}. */
package dev.quell.rpc;
