package dev.quell.cli;

import dev.quell.InvalidInputException;
import dev.quell.rpc.RoutingServer;
import dev.quell.rpc.services.Rehearsal;
import dev.quell.work.TrialRunner;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.logging.Level;

/**
 * The server that a Python process starts for itself. It does without {@link Main}, whose parser of
 * flags would take a third of its start.
 */
public final class Embedded {
  private Embedded() {}

  /**
   * With the argument "rehearse", it serves only itself, for the JVM's start-up cache to record.
   */
  public static void main(String[] args) throws IOException {
    Locale.setDefault(Locale.ROOT); // Numbers in messages are the same on every machine.
    JsonLogs.install(Level.WARNING);
    try {
      RoutingServer server = new RoutingServer(Flags.embedded().settings());
      if (List.of(args).contains("rehearse")) {
        server.warmUp();
        Rehearsal.sendTo(server.address(), System.getenv().getOrDefault("QUELL_TOKEN", ""));
      } else {
        System.out.println("quell listening on " + server.address());
        new Thread(null, server::warmUp, "quell-warm-up", TrialRunner.STACK_BYTES).start();
        // The pipe closes however the parent ends, even on SIGKILL.
        System.in.transferTo(OutputStream.nullOutputStream());
      }
    } catch (InvalidInputException invalid) {
      System.err.println("quell: " + invalid.getMessage());
      System.exit(2);
    }
    System.exit(0);
  }
}
