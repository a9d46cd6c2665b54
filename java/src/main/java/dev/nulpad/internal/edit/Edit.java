package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;

/**
 * The back end and the threads for one change to a tree, and the steps that all changes share.
 *
 * @param paths the calls from the working directory
 */
public record Edit(
    PathOps paths,
    BulkOps bulk,
    ErrnoTable errnos,
    NameCodec codec,
    WorkerPool.BulkContext context) {
  /** All that its owner needs to list, fill and empty a directory. */
  static final int OWNER_ALL = 0700;

  /** How often an entry may be replaced by one of another type before that is a failure. */
  static final int MOST_ATTEMPTS = 16;

  interface Step {
    void run() throws IOException;
  }

  boolean is(IOException failure, SystemError... anyOf) {
    return errnos.is(failure, anyOf);
  }

  /** Whether opening a directory found it gone, or replaced by something else. */
  boolean isNoDirectory(IOException failure) {
    return is(failure, ENOENT, ENOTDIR, ELOOP);
  }

  /** Takes a step that the caller may lack the right to, or the file system the means. */
  boolean unlessRefused(Step step) throws IOException {
    try {
      step.run();
      return true;
    } catch (IOException failure) {
      if (is(failure, EPERM, EACCES, EINVAL, ENOTSUP, ENOSYS)) {
        return false;
      }
      throw failure;
    }
  }

  /**
   * Opens the directory that holds {@link #nameOf} a path. It serves from then on, because the path
   * may lead through something that is removed or replaced.
   */
  public Directory openParent(String path) throws IOException {
    String parent = PathSplitter.endsInDotsOrRoot(path) ? path : PathSplitter.directory(path);
    try {
      return bulk.openDirectory(parent.isEmpty() ? "." : parent, false);
    } catch (IOException failure) {
      throw atRoot(failure, path);
    }
  }

  /** For a path that does not end in a slash. */
  public static String nameOf(String path) {
    return PathSplitter.endsInDotsOrRoot(path) ? "." : PathSplitter.name(path);
  }

  /** Flushes a directory's entries, if it may be read and its file system has a way. */
  public void flush(Directory directory) throws IOException {
    unlessRefused(
        () -> {
          try (Directory readable = directory.child(".", true)) {
            readable.flush();
          }
        });
  }

  /** Gives a directory's owner {@code rwx} if the caller may. Returns the mode that it then has. */
  int unlock(Directory directory) throws IOException {
    int mode = directory.attributes().mode();
    boolean isLocked = (mode & OWNER_ALL) != OWNER_ALL;
    return isLocked && unlessRefused(() -> directory.chmod(mode | OWNER_ALL))
        ? mode | OWNER_ALL
        : mode;
  }

  /**
   * Removes an entry, whatever it is by now. False if it is a directory that is not empty.
   *
   * @param kind says which call to try first
   * @param mayUnlock false for a directory that is outside the tree
   */
  boolean remove(Directory directory, String name, int kind, boolean mayUnlock) throws IOException {
    boolean asDirectory = kind == FileKinds.DIRECTORY;
    boolean isUnlocked = !mayUnlock;
    IOException refusal = null;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      try {
        directory.remove(name, asDirectory);
        return true;
      } catch (IOException failure) {
        SystemError error = errnos.errorOf(failure);
        if (error == ENOENT || error == ENOTEMPTY) {
          return error == ENOENT;
        } else if (error == EACCES && !isUnlocked) {
          isUnlocked = true;
          unlock(directory);
        } else if (asDirectory
            ? error == ENOTDIR
            : error == EISDIR || error == EPERM || error == SystemError.UNKNOWN) {
          // File systems differ in how unlink refuses a directory.
          refusal = asDirectory ? refusal : failure;
          asDirectory = !asDirectory;
        } else {
          throw failure;
        }
      }
    }
    throw refusal;
  }

  /** For a failure at the root of a sync or a delete. */
  IOException atRoot(IOException failure, String root) {
    return errnos.forUser(failure, ErrorContext.DIRECTORY, root, null);
  }

  /** For a failure below it. */
  IOException below(String root, TreeRun.Failure failure) {
    return errnos.forUser(
        failure.cause(), ErrorContext.TREE_ENTRY, PathStrings.join(root, failure.path()), null);
  }

  /** For a failure at {@code path} in the trees of a copy or a move. */
  IOException between(IOException failure, String from, String to, String path) {
    return errnos.forUser(
        failure, ErrorContext.TRANSFER, PathStrings.join(from, path), PathStrings.join(to, path));
  }
}
