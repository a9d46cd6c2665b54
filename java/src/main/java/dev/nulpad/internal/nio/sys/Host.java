package dev.nulpad.internal.nio.sys;

import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.paths.PathStrings;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** What differs between systems. {@code NioEngine} initialises it while the stack has room. */
public final class Host {
  public static final boolean IS_WINDOWS = File.separatorChar == '\\';
  static final boolean IS_MAC = providerIs("MacOSX");
  public static final boolean IS_LINUX = providerIs("Linux");

  /** The length in bytes from which the system refuses a path. */
  static final int PATH_MAX = IS_MAC ? 1024 : PathStrings.MAX_UNITS + 1;

  /** Whether java.nio has owners and modes here. */
  public static final boolean HAS_MODES = hasModes();

  public static final PathConverter NAMES = PathConverter.get();

  static final LinkOption[] FOLLOW = {};
  static final LinkOption[] NO_FOLLOW = {LinkOption.NOFOLLOW_LINKS};

  private Host() {}

  /** A security manager may hide {@code os.name}. A provider of the user's own falls back on it. */
  private static boolean providerIs(String system) {
    String provider = FileSystems.getDefault().provider().getClass().getName();
    return provider.startsWith("sun.nio.fs.")
        ? provider.startsWith("sun.nio.fs." + system)
        : System.getProperty("os.name").replace(" ", "").equals(system);
  }

  /** java.nio would start a relative path where the working directory was when the JVM started. */
  public static Path real(Path path) throws IOException {
    Path current = Path.of("/proc/thread-self/cwd");
    try {
      if (IS_LINUX && !path.isAbsolute() && Files.isDirectory(current)) {
        return current.resolve(path).toRealPath();
      }
    } catch (SecurityException hidden) {
      // The working directory that java.nio uses must serve.
    }
    return path.toRealPath();
  }

  /** The same entry by a path without links, or if there is none that works, as it was given. */
  public static Path withRealParent(Path path) {
    try {
      Path real = real(parentOf(path));
      Path name = path.getFileName();
      Path whole = name == null || name.toString().equals(".") ? real : real.resolve(name);
      return name != null && NAMES.bytes(whole).length < PATH_MAX && Files.isDirectory(real)
          ? whole
          : path;
    } catch (IOException | SecurityException unreachable) {
      return path;
    }
  }

  private static boolean hasModes() {
    return FileSystems.getDefault().supportedFileAttributeViews().contains("unix");
  }

  public static LinkOption[] links(boolean follow) {
    return follow ? FOLLOW : NO_FOLLOW;
  }

  public static boolean endsWithSlash(String path) {
    return path.endsWith("/") || IS_WINDOWS && path.endsWith("\\");
  }

  /** The directory that holds the last component. */
  public static Path parentOf(Path path) {
    return path.getParent() != null
        ? path.getParent()
        : path.getRoot() != null ? path.getRoot() : Path.of(".");
  }
}
