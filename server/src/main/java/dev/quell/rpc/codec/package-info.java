/**
 * Checks messages and turns them into requests, and results into messages. Start at {@link
 * dev.quell.rpc.codec.RequestReader}.
 */
package dev.quell.rpc.codec;
