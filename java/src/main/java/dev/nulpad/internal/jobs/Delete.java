package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.TreeDeletion;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import java.io.IOException;
import java.nio.file.Path;

/** {@code deleteTree} and {@code deleteTreesBelow}, and which roots they and a sync refuse. */
public final class Delete {
  private Delete() {}

  public static void run(Job job, String given, boolean keepsRoot) throws IOException {
    // The system would follow a link in "link/" or "link/.", so those endings are dropped.
    String root = keepsRoot ? withoutLastDots(given) : PathSplitter.trimmed(given);
    try {
      Attributes found = checkRoot(job, given, root, keepsRoot);
      if (found == null) {
        return;
      } else if (!found.isDirectory() && (keepsRoot || !root.equals(given) && !found.isSymlink())) {
        throw job.directoryFailure(ENOTDIR, given);
      }
      TreeDeletion.run(job.edit(), root, keepsRoot);
    } catch (IOException failure) {
      if (given.isEmpty() || !Vanished.explains(job, failure, withoutLastDots(given))) {
        throw failure;
      }
    }
  }

  private static String withoutLastDots(String path) {
    String rest = PathSplitter.trimmed(path);
    while (rest.length() > 2 && PathSplitter.name(rest).equals(".")) {
      rest = PathSplitter.trimmed(PathSplitter.directory(rest));
    }
    return rest;
  }

  /**
   * Refuses the empty path, the file system's root, and a last name of dots. Returns the attributes
   * of {@code root}, which is {@code given} without its last slashes, or null if it is absent.
   */
  static Attributes checkRoot(Job job, String given, String root, boolean mayBeDot)
      throws IOException {
    if (given.isEmpty()) {
      throw job.refusal(EINVAL, given, "refusing to delete the empty path");
    }
    job.checkSpelling(given, null);
    ProgressMonitor.checkInterrupt();
    Attributes found = job.paths.stat(root, false, true);
    String name = PathSplitter.name(root);
    if (found != null && found.isDirectory() && isFileSystemRoot(job, root, found)) {
      throw job.refusal(EINVAL, given, "refusing to delete the root directory");
    } else if (found != null && (name.equals("..") || name.equals(".") && !mayBeDot)) {
      throw job.failure(EINVAL, given, null);
    }
    return found;
  }

  private static boolean isFileSystemRoot(Job job, String path, Attributes found)
      throws IOException {
    if (PathSplitter.IS_WINDOWS) {
      return Path.of(job.paths.realpath(path)).getParent() == null;
    }
    // Null under a security manager. Whoever may not look at the root may not delete in it either.
    Attributes top = job.lookups.stat("/", false);
    return top != null && top.hasInodeOf(found);
  }
}
