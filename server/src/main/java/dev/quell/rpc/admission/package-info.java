/**
 * Which calls may run, wait or fail, and the record of them. Start at {@link
 * dev.quell.rpc.admission.Calls}.
 */
package dev.quell.rpc.admission;
