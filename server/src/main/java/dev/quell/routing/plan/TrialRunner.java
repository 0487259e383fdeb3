package dev.quell.routing.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Runs independent trials on all cores and returns their results in the order given, so that the
 * number of threads cannot change an answer.
 *
 * <p>The caller runs trials too and never waits for a helper that has not begun. A request
 * therefore makes progress even while others hold every helper.
 */
public final class TrialRunner implements AutoCloseable {
  /** The stack that a calling thread should have: backtracking recurses once for each qubit. */
  public static final long STACK_BYTES = 16 << 20;

  private final int helperCount;
  private final ExecutorService helpers;

  public TrialRunner(int threads) {
    helperCount = threads - 1;
    helpers =
        Executors.newFixedThreadPool(
            Math.max(1, helperCount),
            task -> {
              Thread thread = new Thread(null, task, "quell-search", STACK_BYTES);
              thread.setDaemon(true);
              return thread;
            });
  }

  public <T> List<T> run(List<Supplier<T>> trials) {
    List<CompletableFuture<T>> results = new ArrayList<>();
    trials.forEach(trial -> results.add(new CompletableFuture<>()));
    AtomicInteger next = new AtomicInteger();
    Runnable worker =
        () -> {
          for (int i = next.getAndIncrement(); i < trials.size(); i = next.getAndIncrement()) {
            try {
              results.get(i).complete(trials.get(i).get());
            } catch (RuntimeException | Error failure) {
              results.get(i).completeExceptionally(new CompletionException(failure));
              next.set(trials.size());
            }
          }
        };
    for (int i = 0; i < Math.min(helperCount, trials.size() - 1); i++) {
      helpers.execute(worker);
    }
    worker.run();
    try {
      // Trials start in order, so a failure comes before any that was skipped because of it.
      return results.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
  }

  @Override
  public void close() {
    helpers.shutdown();
  }
}
