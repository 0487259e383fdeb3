package dev.quell.cli;

import com.google.common.base.Throwables;
import dev.quell.InvalidInputException;
import dev.quell.rpc.RoutingServer;
import dev.quell.rpc.services.Version;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** Runs the server until it is told to stop. */
@Command(
    name = "quell serve",
    description = "Serves quell.v1 over gRPC.",
    footer =
        "%nEach flag has a variable: --tls-key is QUELL_TLS_KEY. Gurobi's jar is looked for at QUELL_GUROBI_JAR, or under GUROBI_HOME.",
    abbreviateSynopsis = true,
    sortOptions = false,
    mixinStandardHelpOptions = true,
    versionProvider = Main.class)
public final class Main implements Callable<Integer>, CommandLine.IVersionProvider {
  @Mixin private final Flags flags = new Flags();

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT); // Numbers in messages are the same on every machine.
    System.exit(
        new CommandLine(new Main())
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setDefaultValueProvider(Flags::fromEnvironment)
            .execute(args));
  }

  @Override
  public String[] getVersion() {
    return new String[] {"quell " + Version.current()};
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JsonLogs.install(Level.parse(flags.logLevel.name()));
    RoutingServer server;
    try {
      server = new RoutingServer(flags.settings());
    } catch (InvalidInputException invalid) {
      return fail(ExitCode.USAGE, invalid.getMessage());
    } catch (IOException | IllegalArgumentException refused) {
      return fail(ExitCode.SOFTWARE, "cannot serve: " + refused.getMessage() + cause(refused));
    }
    Runtime.getRuntime().addShutdownHook(new Thread(server::close));
    System.out.println("quell listening on " + server.address());
    if (server.metricsAddress() != null) {
      System.out.println("quell metrics on " + server.metricsAddress());
    }
    server.awaitTermination();
    return ExitCode.OK;
  }

  private static String cause(Exception failure) {
    return failure.getCause() == null ? "" : ": " + Throwables.getRootCause(failure).getMessage();
  }

  private static int fail(int exitCode, @Nullable String message) {
    System.err.println("quell: " + message);
    return exitCode;
  }
}
