package dev.quell.routing.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.quell.circuit.BlockGraph;
import dev.quell.routing.request.Request;
import dev.quell.routing.request.Result;
import dev.quell.work.StopCondition;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The best candidates of recent searches, by {@link SearchKey}. One from here is still written out
 * and verified for the circuit at hand.
 *
 * <p>A request waits for an equal search that is under way. That one may be cancelled or run out of
 * time, so the waiter shares only what it leaves in the cache, and otherwise searches for itself.
 */
public final class SearchCache {
  private static final Duration POLL = Duration.ofMillis(20);
  private static final long BYTES_FOR_ONE_REQUEST = 4 << 20;

  private final boolean enabled;
  private final Cache<HashCode, Found> found;
  private final Map<HashCode, CountDownLatch> underWay = new ConcurrentHashMap<>();
  private final LongAdder hits = new LongAdder();
  private final LongAdder searches;

  /** With no bytes, nothing is kept. */
  public SearchCache(long bytes) {
    this(bytes, new LongAdder());
  }

  private SearchCache(long bytes, LongAdder searches) {
    this.searches = searches;
    enabled = bytes > 0;
    found = Caffeine.newBuilder().maximumWeight(bytes).weigher(SearchCache::bytes).build();
  }

  private static int bytes(HashCode key, Found found) {
    return 400 + found.finalists().stream().mapToInt(each -> each.candidate().bytes()).sum();
  }

  /** This or, if it keeps nothing, one that spares a single request from repeating itself. */
  public SearchCache forOneRequest() {
    return enabled ? this : new SearchCache(BYTES_FOR_ONE_REQUEST, searches);
  }

  public long hits() {
    return hits.sum();
  }

  public long searches() {
    return searches.sum();
  }

  /** {@code more} adds whatever else the search reads to its key. */
  public Found get(
      Request request,
      BlockGraph blocks,
      Consumer<Hasher> more,
      StopCondition stop,
      Supplier<Found> search) {
    HashCode key = enabled ? SearchKey.of(request, blocks, more, stop::checkCancelled) : null;
    if (key == null) {
      return counted(search);
    }
    CountDownLatch ours = new CountDownLatch(1);
    // A waiter keeps half of its time, in case it has to search after all.
    double patience = stop.secondsLeft() / 2;
    try {
      for (CountDownLatch theirs = underWay.putIfAbsent(key, ours);
          theirs != null && stop.secondsLeft() >= patience && !stop.outOfTime();
          theirs = underWay.putIfAbsent(key, ours)) {
        boolean unused = Uninterruptibles.awaitUninterruptibly(theirs, POLL);
      }
      Found result = found.getIfPresent(key);
      if (result != null) {
        hits.increment();
        return result;
      }
      result = counted(search);
      if (result.reason() != Result.StopReason.TIME_LIMIT) {
        found.put(key, result);
      }
      return result;
    } finally {
      underWay.remove(key, ours);
      ours.countDown();
    }
  }

  private Found counted(Supplier<Found> search) {
    searches.increment();
    return search.get();
  }
}
