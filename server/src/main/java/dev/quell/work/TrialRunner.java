package dev.quell.work;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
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

  /** Uses only its caller's thread, so it need not be closed. */
  public static final TrialRunner ALONE = new TrialRunner(1);

  /** What two tasks returned. */
  public record Both<A, B>(A first, B second) {}

  private final int helperCount;
  private final ThreadPoolExecutor helpers;

  public TrialRunner(int threads) {
    helperCount = threads - 1;
    helpers =
        new ThreadPoolExecutor(
            Math.max(1, helperCount),
            Math.max(1, helperCount),
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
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
    int invited = Math.min(helperCount, trials.size() - 1);
    for (int i = 0; i < invited; i++) {
      helpers.execute(worker);
    }
    worker.run();
    // While a long search holds the helpers, a task left in their queue would keep this request
    // alive.
    for (int i = 0; i < invited; i++) {
      helpers.remove(worker);
    }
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

  /** Runs two tasks as trials. */
  public <A, B> Both<A, B> both(Supplier<A> first, Supplier<B> second) {
    CompletableFuture<A> one = new CompletableFuture<>();
    CompletableFuture<B> other = new CompletableFuture<>();
    List<Supplier<Boolean>> tasks =
        List.of(() -> one.complete(first.get()), () -> other.complete(second.get()));
    run(tasks);
    return new Both<>(one.join(), other.join());
  }

  @Override
  public void close() {
    helpers.shutdown();
  }
}
