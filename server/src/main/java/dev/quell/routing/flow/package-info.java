/** Control flow, as circuits without any. Start at {@link dev.quell.routing.flow.Outline}. */
package dev.quell.routing.flow;
