package dev.quell.work;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class TrialRunnerTest {
  @Test
  void twoTasksRunAtOnceAndAFailureOfEitherIsThrown() {
    CountDownLatch begun = new CountDownLatch(2);
    Supplier<Boolean> meeting =
        () -> {
          begun.countDown();
          return Uninterruptibles.awaitUninterruptibly(begun, Duration.ofMinutes(1));
        };
    Supplier<String> failing =
        () -> {
          throw new IllegalStateException("failed");
        };
    try (TrialRunner runner = new TrialRunner(2)) {
      assertThat(runner.both(meeting, meeting)).isEqualTo(new TrialRunner.Both<>(true, true));
      assertThatThrownBy(() -> runner.both(failing, () -> 1)).hasMessage("failed");
      assertThatThrownBy(() -> runner.both(() -> 1, failing)).hasMessage("failed");
    }
  }

  @Test
  void aFinishedRequestIsFreedWhileAnotherHoldsEveryHelper() throws InterruptedException {
    CountDownLatch begun = new CountDownLatch(2);
    CountDownLatch released = new CountDownLatch(1);
    Supplier<Integer> holding =
        () -> {
          begun.countDown();
          Uninterruptibles.awaitUninterruptibly(released);
          return 0;
        };
    try (TrialRunner runner = new TrialRunner(2)) {
      var other = CompletableFuture.supplyAsync(() -> runner.run(List.of(holding, holding)));
      begun.await();
      var result =
          new WeakReference<>(
              runner.run(List.<Supplier<Object>>of(Object::new, Object::new)).get(0));
      for (int i = 0; i < 20 && result.get() != null; i++) {
        System.gc();
      }
      boolean freed = result.get() == null;
      released.countDown();
      assertThat(other.join()).containsExactly(0, 0);
      assertThat(freed).isTrue();
    }
  }
}
