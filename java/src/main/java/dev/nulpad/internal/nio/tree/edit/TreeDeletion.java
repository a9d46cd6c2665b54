package dev.nulpad.internal.nio.tree.edit;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.ESTALE;
import static dev.nulpad.internal.error.SystemError.UNKNOWN;

import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.MountGuard;
import dev.nulpad.internal.nio.tree.TreeCursor;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;

/**
 * Deletes a tree. Threads do not wait for each other: a directory that another is still emptying is
 * left standing, and a second pass on the calling thread removes what remains.
 */
public final class TreeDeletion {
  /** How often an entry may be replaced by one of another type before that is a failure. */
  private static final int MOST_ATTEMPTS = 16;

  private final MountGuard mountGuard;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();
  private final LongAdder removed = new LongAdder();
  private volatile boolean wasShared;

  TreeDeletion(MountGuard mountGuard) {
    this.mountGuard = mountGuard;
  }

  /** A directory whose entries are to go, with its mode from before any unlocking. */
  record Root(OpenDirectory dir, int mode) {}

  /** Null if it is absent. A link is not followed. */
  static Root openRoot(Path path) throws IOException {
    Attributes before = Metadata.orNull(path, false);
    if (before == null) {
      return null;
    } else if (!before.isDirectory()) {
      throw Errors.of(ENOTDIR);
    }
    return new Root(openUnlocking(path, before), before.mode());
  }

  /** Opens the directory that was seen as {@code before}, also if its owner has locked it. */
  static OpenDirectory openUnlocking(Path path, Attributes before) throws IOException {
    OpenDirectory dir;
    try {
      dir = OpenDirectory.open(path);
    } catch (AccessDeniedException locked) {
      try (OpenDirectory parent = OpenDirectory.anchor(Host.parentOf(path))) {
        MountGuard.unlock(parent, path.getFileName(), Metadata.of(path, false));
      }
      dir = OpenDirectory.open(path);
    }
    try (OpenDirectory open = dir) {
      // Opening follows a link that was put there meanwhile.
      if (!open.identity().hasInodeOf(before)) {
        throw Errors.of(ESTALE);
      }
      return open.hold();
    }
  }

  /** Returns the first failure below the root, or null. */
  public static Failure deleteTree(Path path, WorkerPool.BulkContext context) throws IOException {
    try (OpenDirectory parent = OpenDirectory.anchor(Host.parentOf(path))) {
      if (remove(parent, path.getFileName(), false)) {
        return null;
      }
      TreeDeletion deletion = new TreeDeletion(new MountGuard(parent));
      try (OpenDirectory dir = deletion.mountGuard.open(parent, path.getFileName())) {
        Failure failure = deletion.empty(dir, context);
        if (failure == null && !remove(parent, path.getFileName(), false)) {
          throw Errors.of(ENOTEMPTY);
        }
        return failure;
      }
    }
  }

  public static Failure deleteTreesBelow(Path path, WorkerPool.BulkContext context)
      throws IOException {
    Root root = openRoot(path);
    if (root == null) {
      return null;
    }
    try (OpenDirectory dir = root.dir) {
      try {
        return new TreeDeletion(new MountGuard(dir)).empty(dir, context);
      } finally {
        if (dir.mode() != root.mode) {
          dir.chmod(root.mode);
        }
      }
    }
  }

  private Failure empty(OpenDirectory dir, WorkerPool.BulkContext context) throws IOException {
    Failure failure = pass(dir, context);
    if (failure != null && (wasShared || Errors.is(failure.cause(), ENOTEMPTY))) {
      failure = pass(dir, context.singleThreaded());
    }
    // NFS and FUSE give this for a directory that was removed while open.
    boolean isStale = failure != null && Errors.is(failure.cause(), ESTALE);
    return isStale ? pass(dir, context.singleThreaded()) : failure;
  }

  private Failure pass(OpenDirectory dir, WorkerPool.BulkContext context) throws IOException {
    WorkerPool.run(
        context,
        new TreeCursor<Void>(dir, list(dir), null, false),
        (cursor, worker) -> {
          while (step(cursor)) {
            worker.entryDone();
            if (cursor.shareWith(worker)) {
              wasShared = true;
            }
          }
        });
    return firstFailure.getAndSet(null);
  }

  /** Deletes one entry and all below it on this thread. Returns the first failure, or null. */
  Failure deleteEntry(OpenDirectory dir, Path name, LongAdder count, IoAction checkCancelled)
      throws IOException {
    try (TreeCursor<Void> cursor = new TreeCursor<>(dir, List.of(name), null, false)) {
      while (step(cursor)) {
        checkCancelled.run();
      }
    } finally {
      count.add(removed.sumThenReset());
    }
    Failure failure = firstFailure.getAndSet(null);
    return failure == null || isGone(dir, name) ? null : failure;
  }

  private static boolean isGone(OpenDirectory dir, Path name) {
    try {
      return dir.attributesOrNull(name) == null;
    } catch (IOException unknown) {
      return false;
    }
  }

  private boolean step(TreeCursor<Void> at) {
    TreeCursor.Step step = at.advance();
    try {
      if (step == TreeCursor.Step.LOST) {
        throw at.failure;
      } else if (step == TreeCursor.Step.LEFT && !remove(at.dir(), at.name(), true)) {
        throw Errors.of(ENOTEMPTY);
      } else if (step == TreeCursor.Step.LEFT
          || step == TreeCursor.Step.ENTRY && removeOrEnter(at)) {
        removed.increment();
      }
    } catch (IOException cause) {
      firstFailure.compareAndSet(
          null,
          new Failure(step == TreeCursor.Step.LOST ? at.directoryPlace() : at.entryPlace(), cause));
    }
    return step != TreeCursor.Step.DONE;
  }

  /** False if it was entered. */
  private boolean removeOrEnter(TreeCursor<Void> at) throws IOException {
    for (int attempt = 1; !remove(at.dir(), at.name(), true); attempt++) {
      try (OpenDirectory child = mountGuard.open(at.dir(), at.name())) {
        at.enter(child, list(child), null);
        return false;
      } catch (IOException failure) {
        if (!Errors.is(failure, ENOENT, ENOTDIR, ELOOP) || attempt == MOST_ATTEMPTS) {
          throw failure;
        }
      }
    }
    return true;
  }

  /** Listing it a second time needs the right to search it. */
  static List<Path> list(OpenDirectory dir) throws IOException {
    try {
      return dir.list();
    } catch (AccessDeniedException locked) {
      MountGuard.unlock(dir);
      return dir.list();
    }
  }

  /** Removes an entry, whatever it is by now. False if it is a directory that is not empty. */
  private static boolean remove(OpenDirectory dir, Path name, boolean mayUnlockParent)
      throws IOException {
    boolean asDirectory = false;
    boolean mayUnlock = mayUnlockParent;
    IOException refusal = null;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      try {
        dir.remove(name, asDirectory);
        return true;
      } catch (IOException failure) {
        SystemError error = Errors.errorOf(failure);
        if (error == ENOENT || error == ENOTEMPTY) {
          return error == ENOENT;
        } else if (error == EACCES && mayUnlock) {
          mayUnlock = false;
          MountGuard.unlock(dir);
        } else if (asDirectory ? error == ENOTDIR : Errors.is(failure, EISDIR, EPERM, UNKNOWN)) {
          refusal = asDirectory ? refusal : failure;
          asDirectory = !asDirectory;
        } else {
          throw failure;
        }
      }
    }
    throw refusal;
  }
}
