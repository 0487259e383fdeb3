package dev.quell.solver.catalog;

import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Loads the Gurobi adapter beside the user's own Gurobi jar, which may not be bundled and which
 * {@code java -jar} cannot put on the class path.
 */
final class GurobiLoader extends URLClassLoader {
  private static final String ADAPTER = "dev.quell.solver.gurobi.GurobiSolver";

  private final Path jar;

  GurobiLoader(Path jar) {
    super(
        new URL[] {url(jar), Solver.class.getProtectionDomain().getCodeSource().getLocation()},
        Solver.class.getClassLoader());
    this.jar = jar;
  }

  private static URL url(Path file) {
    try {
      return file.toUri().toURL();
    } catch (MalformedURLException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  Solver load() {
    if (!Files.isRegularFile(jar)) {
      throw new SolverUnavailableException("gurobi", "there is no file " + jar);
    }
    try {
      return loadClass(ADAPTER).asSubclass(Solver.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException | LinkageError failure) {
      Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
      if (cause instanceof SolverUnavailableException unavailable) {
        throw unavailable;
      }
      throw new SolverUnavailableException(
          "gurobi", "cannot load Gurobi 11 or later from " + jar + ": " + cause);
    }
  }

  /** Gurobi reads its version from a resource, which must come from the same jar as its classes. */
  @Override
  public @Nullable URL getResource(String name) {
    URL own = findResource(name);
    return own != null ? own : super.getResource(name);
  }

  /** The adapter must be defined here and not by the parent, or it could not see Gurobi. */
  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!name.startsWith(ADAPTER) && !name.startsWith("com.gurobi.")) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }
}
