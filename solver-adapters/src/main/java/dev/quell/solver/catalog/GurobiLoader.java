package dev.quell.solver.catalog;

import dev.quell.solver.Solver;
import dev.quell.solver.SolverUnavailableException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Loads the Gurobi adapter beside the user's own Gurobi jar, which may not be bundled and which
 * {@code java -jar} cannot put on the class path.
 */
final class GurobiLoader extends URLClassLoader {
  private static final String ADAPTER = "dev.quell.solver.gurobi.GurobiSolver";
  private static final String NATIVE_BRIDGE = "com.gurobi.gurobi.GurobiJni";

  private final Path jar;
  private final List<Path> libraryFolders;

  /** A class whose initializer failed stays broken, and only its first error has the cause. */
  private @Nullable String brokenBecause;

  /**
   * The native libraries are looked for beside the jar, and in the installation at {@code home}.
   */
  GurobiLoader(Path jar, @Nullable Path home) {
    super(
        new URL[] {url(jar), Solver.class.getProtectionDomain().getCodeSource().getLocation()},
        Solver.class.getClassLoader());
    this.jar = jar;
    Path beside = jar.toAbsolutePath().resolveSibling("");
    // Windows has them in bin, and the other systems in lib.
    libraryFolders =
        Stream.concat(Stream.of(beside), Stream.ofNullable(home).map(path -> path.resolve("lib")))
            .flatMap(lib -> Stream.of(lib, lib.resolveSibling("bin")))
            .map(Path::toAbsolutePath)
            .distinct()
            .toList();
  }

  private static URL url(Path file) {
    try {
      return file.toUri().toURL();
    } catch (MalformedURLException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /** Does not ask for a licence. */
  synchronized Solver load() {
    if (!Files.isRegularFile(jar)) {
      throw new SolverUnavailableException("gurobi", "there is no file " + jar);
    }
    if (brokenBecause == null) {
      try {
        Class.forName(NATIVE_BRIDGE, true, this);
        return loadClass(ADAPTER).asSubclass(Solver.class).getConstructor().newInstance();
      } catch (UnsatisfiedLinkError missing) {
        brokenBecause =
            "cannot load its native library, which was looked for in %s: %s"
                .formatted(libraryFolders, missing.getMessage());
      } catch (ReflectiveOperationException | LinkageError failure) {
        brokenBecause = "cannot load Gurobi 11 or later from " + jar + ": " + failure;
      }
    }
    throw new SolverUnavailableException("gurobi", brokenBecause);
  }

  /**
   * An installation's jar has no native code, and asks for GurobiJni120 or the like. Null leaves
   * that to {@code java.library.path}.
   */
  @Override
  protected @Nullable String findLibrary(String name) {
    for (Path folder : libraryFolders) {
      Path bridge = folder.resolve(System.mapLibraryName(name));
      Path solver = folder.resolve(System.mapLibraryName(name.replace("GurobiJni", "gurobi")));
      if (Files.isRegularFile(bridge)) {
        if (name.startsWith("GurobiJni") && Files.isRegularFile(solver)) {
          System.load(solver.toString()); // Windows would not look for it beside the bridge.
        }
        return bridge.toString();
      }
    }
    return null;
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
