package dev.nulpad.internal.jobs;

import dev.nulpad.internal.Engine;
import dev.nulpad.internal.PathOps;
import java.io.IOException;
import java.util.Set;

/**
 * Read-only calls for the safety checks. They take paths of any length, and give null where there
 * is nothing to see. Any other failure is thrown, because a check that could not run must not pass.
 */
record Lookups(PathOps paths, Engine engine) {
  private static final Set<String> NOTHING_TO_SEE =
      Set.of("ENOENT", "ENOTDIR", "ELOOP", "EACCES", "EPERM", "ENAMETOOLONG", "EINVAL", "ENOTSUP");

  /** Every system takes a path of this many characters, unless one name in it is too long. */
  private static final int NEVER_TOO_LONG = 300;

  private interface Call<T> {
    T at(PathOps directory, String path) throws IOException;
  }

  FileStatus stat(String path, boolean follow) throws IOException {
    return FileStatus.of(orNull(path, (directory, rest) -> directory.stat(rest, follow, true)));
  }

  /** False also if that cannot be told. */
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

  byte[] read(String path) throws IOException {
    return orNull(path, PathOps::readAllBytes);
  }

  private <T> T orNull(String path, Call<T> call) throws IOException {
    try {
      return atAnyLength(paths, path, call);
    } catch (SecurityException hidden) {
      return null;
    } catch (IOException failure) {
      if (NOTHING_TO_SEE.contains(engine.errnos().nameOf(failure))) {
        return null;
      }
      throw failure;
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
          || !engine.errnos().nameOf(failure).equals("ENAMETOOLONG")) {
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
