package dev.quell.solver;

import dev.quell.solver.Solver.Settings;
import dev.quell.solver.Solver.Status;
import dev.quell.solver.catalog.Solvers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Shows the process's memory, on Linux, after each of several rounds of concurrent solves. */
public final class SolverStress {
  private SolverStress() {}

  public static void main(String[] args)
      throws ExecutionException, InterruptedException, IOException {
    Solver solver = Solvers.from(System.getenv()).preferred();
    for (int round = 1; round <= 8; round++) {
      round(solver);
      List<String> status = Files.readAllLines(Path.of("/proc/self/status"));
      System.out.println(
          200 * round
              + " solves: "
              + status.stream().filter(line -> line.startsWith("VmRSS")).toList());
    }
  }

  /** Two hundred solves on four new threads. Every other one is cancelled part of the way in. */
  static List<Status> round(Solver solver) throws ExecutionException, InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try {
      List<Future<Status>> solves = new ArrayList<>();
      for (int i = 0; i < 200; i++) {
        Model model = i % 2 == 0 ? Models.hard() : Models.small(new Random(i));
        AtomicInteger pollsLeft = new AtomicInteger(i % 2 == 0 ? i / 4 : Integer.MAX_VALUE);
        double[] start = i % 2 == 0 ? Models.startOfHard() : null;
        Settings settings =
            new Settings(start, 1e6, Integer.MAX_VALUE, 0, () -> pollsLeft.getAndDecrement() <= 0);
        solves.add(pool.submit(() -> solver.solve(model, settings).status()));
      }
      List<Status> statuses = new ArrayList<>();
      for (Future<Status> solve : solves) {
        statuses.add(solve.get());
      }
      return statuses;
    } finally {
      pool.shutdown();
    }
  }
}
