package dev.quell.search.beam;

import org.jspecify.annotations.Nullable;

/**
 * The swaps that led to a state, newest first. States share their common past, and the garbage
 * collector frees the branches that die out, so memory stays near the length of one route.
 *
 * @param step how far the search had come when it made the swap
 */
record Trail(@Nullable Trail earlier, int step, int edge) {}
