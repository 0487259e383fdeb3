package dev.quell.cli;

import dev.quell.rpc.RoutingServer;
import dev.quell.rpc.Version;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** Runs the server until it is told to stop. */
@Command(
    name = "quell serve",
    description = "Serves quell.v1.RoutingService on the loopback interface.",
    footer =
        "%nIf QUELL_TOKEN is set, every call but a health check must present it as a bearer token. Gurobi's jar is looked for at QUELL_GUROBI_JAR, or under GUROBI_HOME.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.class)
public final class Main implements Callable<Integer>, CommandLine.IVersionProvider {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "0 for any free port. Default: ${DEFAULT-VALUE}.")
  private int port = 50051;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads for one search. Default: one for each core.")
  private int threads = Runtime.getRuntime().availableProcessors();

  /** For the embedded server: the pipe closes however its parent ends, even on SIGKILL. */
  @Option(names = "--exit-with-stdin", hidden = true)
  private boolean exitWithStdin;

  public static void main(String[] args) {
    System.exit(new CommandLine(new Main()).setExpandAtFiles(false).execute(args));
  }

  @Override
  public String[] getVersion() {
    return new String[] {"quell " + Version.current()};
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (port < 0 || port > 65535) {
      return fail(ExitCode.USAGE, "--port must be from 0 to 65535, got " + port);
    }
    if (threads < 1) {
      return fail(ExitCode.USAGE, "--threads must be at least 1, got " + threads);
    }
    String token = System.getenv("QUELL_TOKEN");
    RoutingServer server;
    try {
      server = new RoutingServer(port, threads, token == null || token.isEmpty() ? null : token);
    } catch (IOException refused) {
      Throwable cause = refused.getCause() == null ? refused : refused.getCause();
      return fail(ExitCode.SOFTWARE, "cannot listen on port " + port + ": " + cause.getMessage());
    }
    Thread drain = new Thread(server::close);
    Runtime.getRuntime().addShutdownHook(drain);
    System.out.println("quell listening on " + server.address());
    if (exitWithStdin) {
      System.in.transferTo(OutputStream.nullOutputStream());
      Runtime.getRuntime().removeShutdownHook(drain); // Nobody is left to wait for an answer.
    } else {
      server.awaitTermination();
    }
    return ExitCode.OK;
  }

  private static int fail(int exitCode, String message) {
    System.err.println("quell: " + message);
    return exitCode;
  }
}
