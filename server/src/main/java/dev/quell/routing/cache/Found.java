package dev.quell.routing.cache;

import dev.quell.routing.request.Result.StopReason;
import dev.quell.search.Finalist;
import dev.quell.search.tap.TapReport;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a search ends with. */
public record Found(List<Finalist> finalists, StopReason reason, @Nullable TapReport allocation) {}
