/**
 * What the router is asked, and what it answers. Start at {@link
 * dev.quell.routing.request.Request}.
 */
package dev.quell.routing.request;
