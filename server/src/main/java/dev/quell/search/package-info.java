/**
 * What a search is, and the portfolio that gives each its turn. Start at {@link
 * dev.quell.search.Search}.
 */
package dev.quell.search;
