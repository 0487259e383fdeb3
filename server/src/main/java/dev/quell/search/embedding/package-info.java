/**
 * Layouts that need no swap, or only a few. Start at {@link
 * dev.quell.search.embedding.EmbeddingSearch}.
 */
package dev.quell.search.embedding;
