/** Cuts a circuit into windows that are routed one by one, and joins their plans. */
package dev.quell.routing.windows;
