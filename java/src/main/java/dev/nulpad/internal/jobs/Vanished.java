package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import java.io.IOException;

/**
 * Tells what was removed during a call from what failed. On NFS and FUSE, a directory that is
 * removed while open gives {@code ESTALE} or {@code ENOENT} to any call. A live one can be stale
 * too, so only a new lookup by name settles it.
 */
final class Vanished {
  /** A lookup is itself stale if a directory on its way goes just then. */
  private static final int MOST_LOOKUPS = 8;

  private Vanished() {}

  /** Whether the error is one that removing {@code path} would cause, and the path is gone. */
  static boolean explains(Job job, IOException error, String path) {
    boolean mayBeGone = job.is(error, ESTALE, ENOENT);
    for (int lookup = 0; mayBeGone && lookup < MOST_LOOKUPS; lookup++) {
      try {
        return job.paths.stat(path, false, true) == null;
      } catch (IOException unknown) {
        mayBeGone = job.is(unknown, ESTALE);
      }
    }
    return false;
  }
}
