package dev.nulpad.internal.nio;

import static dev.nulpad.internal.SystemError.EACCES;
import static dev.nulpad.internal.SystemError.EISDIR;
import static dev.nulpad.internal.SystemError.ELOOP;
import static dev.nulpad.internal.SystemError.ENOENT;
import static dev.nulpad.internal.SystemError.ENOTDIR;
import static dev.nulpad.internal.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.SystemError.EPERM;
import static dev.nulpad.internal.SystemError.ESTALE;
import static dev.nulpad.internal.SystemError.UNKNOWN;

import dev.nulpad.internal.Attributes;
import dev.nulpad.internal.SystemError;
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
final class Deletion {
  /** How often an entry may change its type under our hands before that is a failure. */
  private static final int MOST_ATTEMPTS = 16;

  private final Fence fence;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();
  private final LongAdder removed = new LongAdder();
  private volatile boolean wasShared;

  Deletion(Fence fence) {
    this.fence = fence;
  }

  /** A directory whose entries are to go, with its mode from before any unlocking. */
  record Root(Dir dir, int mode) {}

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
  static Dir openUnlocking(Path path, Attributes before) throws IOException {
    Dir dir;
    try {
      dir = Dir.open(path);
    } catch (AccessDeniedException locked) {
      try (Dir parent = Dir.anchor(Host.parentOf(path))) {
        Fence.unlock(parent, path.getFileName(), Metadata.of(path, false));
      }
      dir = Dir.open(path);
    }
    try (Dir open = dir) {
      // Opening follows a link that was put there meanwhile.
      if (!open.identity().hasInodeOf(before)) {
        throw Errors.of(ESTALE);
      }
      return open.hold();
    }
  }

  /** Returns the first failure below the root, or null. */
  static Failure deleteTree(Path path, Crew.Control control) throws IOException {
    try (Dir parent = Dir.anchor(Host.parentOf(path))) {
      if (remove(parent, path.getFileName(), false)) {
        return null;
      }
      Deletion deletion = new Deletion(new Fence(parent));
      try (Dir dir = deletion.fence.open(parent, path.getFileName())) {
        Failure failure = deletion.empty(dir, control);
        if (failure == null && !remove(parent, path.getFileName(), false)) {
          throw Errors.of(ENOTEMPTY);
        }
        return failure;
      }
    }
  }

  static Failure deleteTreesBelow(Path path, Crew.Control control) throws IOException {
    Root root = openRoot(path);
    if (root == null) {
      return null;
    }
    try (Dir dir = root.dir) {
      try {
        return new Deletion(new Fence(dir)).empty(dir, control);
      } finally {
        if (dir.mode() != root.mode) {
          dir.chmod(root.mode);
        }
      }
    }
  }

  private Failure empty(Dir dir, Crew.Control control) throws IOException {
    Failure failure = pass(dir, control);
    if (failure != null && (wasShared || Errors.is(failure.cause(), ENOTEMPTY))) {
      failure = pass(dir, control.alone());
    }
    // NFS and FUSE give this for a directory that was removed while open.
    boolean isStale = failure != null && Errors.is(failure.cause(), ESTALE);
    return isStale ? pass(dir, control.alone()) : failure;
  }

  private Failure pass(Dir dir, Crew.Control control) throws IOException {
    Crew.run(
        control,
        new Descent<Void>(dir, list(dir), null, false),
        (descent, hand) -> {
          while (step(descent)) {
            hand.tick();
            if (descent.shareWith(hand)) {
              wasShared = true;
            }
          }
        });
    return firstFailure.getAndSet(null);
  }

  /** Deletes one entry and all below it on this thread. Returns the first failure, or null. */
  Failure deleteEntry(Dir dir, Path name, LongAdder count, IoAction tick) throws IOException {
    try (Descent<Void> descent = new Descent<>(dir, List.of(name), null, false)) {
      while (step(descent)) {
        tick.run();
      }
    } finally {
      count.add(removed.sumThenReset());
    }
    Failure failure = firstFailure.getAndSet(null);
    return failure == null || isGone(dir, name) ? null : failure;
  }

  private static boolean isGone(Dir dir, Path name) {
    try {
      return dir.attributesOrNull(name) == null;
    } catch (IOException unknown) {
      return false;
    }
  }

  private boolean step(Descent<Void> at) {
    Descent.Step step = at.advance();
    try {
      if (step == Descent.Step.LOST) {
        throw at.failure;
      } else if (step == Descent.Step.LEFT && !remove(at.dir(), at.name(), true)) {
        throw Errors.of(ENOTEMPTY);
      } else if (step == Descent.Step.LEFT || step == Descent.Step.ENTRY && removeOrEnter(at)) {
        removed.increment();
      }
    } catch (IOException cause) {
      firstFailure.compareAndSet(
          null,
          new Failure(step == Descent.Step.LOST ? at.directoryPlace() : at.entryPlace(), cause));
    }
    return step != Descent.Step.DONE;
  }

  /** False if it was entered. */
  private boolean removeOrEnter(Descent<Void> at) throws IOException {
    for (int attempt = 1; !remove(at.dir(), at.name(), true); attempt++) {
      try (Dir child = fence.open(at.dir(), at.name())) {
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
  static List<Path> list(Dir dir) throws IOException {
    try {
      return dir.list();
    } catch (AccessDeniedException locked) {
      Fence.unlock(dir);
      return dir.list();
    }
  }

  /** Removes an entry, whatever it is by now. False if it is a directory that is not empty. */
  private static boolean remove(Dir dir, Path name, boolean mayUnlockParent) throws IOException {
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
          Fence.unlock(dir);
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
