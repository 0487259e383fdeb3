/** The results of recent searches. Start at {@link dev.quell.routing.cache.SearchCache}. */
package dev.quell.routing.cache;
