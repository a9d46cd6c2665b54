package dev.nulpad.internal.aliases;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.List;

/**
 * Read-only calls for the safety checks. They take paths of any length, and give null where there
 * is nothing to see. Any other failure is thrown, because a check that could not run must not pass.
 */
public record Lookups(PathOps paths, Engine engine) {
  /** Every system takes a path of this many characters, unless one name in it is too long. */
  private static final int NEVER_TOO_LONG = 300;

  interface Lookup<T> {
    T run() throws IOException;
  }

  private interface Call<T> {
    T at(PathOps directory, String path) throws IOException;
  }

  public Attributes stat(String path, boolean follow) throws IOException {
    return orNull(path, (directory, rest) -> directory.stat(rest, follow, true));
  }

  /** False if the path may not be looked at. */
  boolean isMissing(String path) throws IOException {
    return Boolean.TRUE.equals(
        orNull(path, (directory, rest) -> directory.stat(rest, false, true) == null));
  }

  String readlink(String path) throws IOException {
    return orNull(path, PathOps::readlink);
  }

  String realpath(String path) throws IOException {
    return orNull(path, (directory, rest) -> directory == paths ? paths.realpath(rest) : null);
  }

  public byte[] read(String path) throws IOException {
    return orNull(path, PathOps::readAllBytes);
  }

  List<String> names(String path) throws IOException {
    return orNull(path, (directory, rest) -> directory.readdir(rest, (name, kind) -> name));
  }

  private <T> T orNull(String path, Call<T> call) throws IOException {
    return orNull(() -> atAnyLength(paths, path, call));
  }

  <T> T orNull(Lookup<T> lookup) throws IOException {
    try {
      return lookup.run();
    } catch (SecurityException hidden) {
      return null;
    } catch (IOException failure) {
      // Through java.nio an interrupt shows as a closed channel.
      ProgressMonitor.checkInterrupt();
      if (engine
          .errnos()
          .is(failure, ENOENT, ENOTDIR, ELOOP, EACCES, EPERM, ENAMETOOLONG, EINVAL, ENOTSUP)) {
        return null;
      }
      throw failure instanceof FileSystemException
          ? failure
          : engine.errnos().forUser(failure, ErrorContext.FILE, null, null);
    }
  }

  /** A path that is too long is cut in two, and its first half is opened as a directory. */
  private <T> T atAnyLength(PathOps start, String path, Call<T> call) throws IOException {
    int cut = path.lastIndexOf('/', path.length() / 2);
    try {
      return call.at(start, path);
    } catch (IOException failure) {
      if (cut <= 0
          || path.length() <= NEVER_TOO_LONG
          || engine.errnos().errorOf(failure) != ENAMETOOLONG) {
        throw failure;
      }
    }
    PathOps middle = atAnyLength(start, path.substring(0, cut), PathOps::openDirectory);
    try {
      return atAnyLength(middle, "." + path.substring(cut), call);
    } finally {
      middle.close();
    }
  }
}
