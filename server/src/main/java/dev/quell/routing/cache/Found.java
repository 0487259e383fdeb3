package dev.quell.routing.cache;

import dev.quell.plan.Candidate;
import dev.quell.routing.request.Result.StopReason;
import dev.quell.search.tap.TapReport;
import org.jspecify.annotations.Nullable;

/** What a search ends with. */
public record Found(Candidate best, StopReason reason, @Nullable TapReport allocation) {}
