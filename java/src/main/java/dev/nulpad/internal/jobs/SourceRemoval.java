package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.text.Names;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.LongConsumer;

/**
 * Removes the source of a {@link FarMove}, but only the entries that were copied and have not
 * changed since. One directory is open at a time, and no link or mount is entered.
 */
final class SourceRemoval {
  private static final int ROOT = -1;
  private static final int NONE = -2;
  private static final int ENTRIES_PER_REPORT = 64;

  private final Job job;
  private final Endpoints ends;

  /** Null unless the source is a directory. */
  private final SourceTree tree;

  /** Indexed by entry plus one, so that the root has a place. */
  private final int[] firstChildren;

  private final int[] nextSiblings;
  private final Deque<Level> levels = new ArrayDeque<>();
  private PathOps rootParent;
  private String rootName;
  private PathOps here;
  private IOException firstFailure;

  /** A directory that has been entered. */
  private static final class Level {
    final int entry;
    final Attributes status;
    int next;
    boolean wasUnlocked;

    Level(int entry, Attributes status, int next) {
      this.entry = entry;
      this.status = status;
      this.next = next;
    }
  }

  SourceRemoval(Job job, Endpoints ends, SourceTree tree) {
    this.job = job;
    this.ends = ends;
    this.tree = tree;
    int count = tree == null ? 0 : tree.size();
    firstChildren = new int[count + 1];
    nextSiblings = new int[count];
    Arrays.fill(firstChildren, NONE);
    for (int entry = count - 1; entry >= 0; entry--) {
      nextSiblings[entry] = firstChildren[tree.parent(entry) + 1];
      firstChildren[tree.parent(entry) + 1] = entry;
    }
  }

  /** Removes all that it can, and then throws the first failure. */
  void run(PathOps parent, String name) throws IOException {
    rootParent = parent;
    rootName = name;
    here = parent;
    LongConsumer progress = job.progress();
    try {
      visit(ROOT);
      for (long done = 1; !levels.isEmpty(); done++) {
        Level level = levels.peek();
        int entry = level.next;
        if (entry == NONE) {
          leave();
        } else {
          level.next = nextSiblings[entry];
          visit(entry);
        }
        if (progress != null && done % ENTRIES_PER_REPORT == 0) {
          progress.accept(done);
        }
        ProgressMonitor.checkInterrupt();
      }
    } finally {
      // After an exception, the directories that were unlocked get their modes back.
      while (!levels.isEmpty()) {
        leave();
      }
      moveTo(rootParent);
    }
    if (firstFailure != null) {
      throw firstFailure;
    }
  }

  private void visit(int entry) {
    Attributes copied = entry == ROOT ? ends.source : tree.status(entry);
    String name = nameOf(entry);
    try {
      Attributes now = here.stat(name, false, true);
      if (now == null) {
        return;
      } else if (copied.isDirectory() && now.isDirectory()) {
        // rmdir refuses a mount point, and a directory that we could not remove when it is empty.
        if (!remove(name, true)) {
          enter(entry, now);
        }
      } else if (copied.isUnchangedIn(now)
          // Removing one of a file's names changes its link count and its change time.
          || now.linkCount() < copied.linkCount()
              && copied.hasInodeOf(now)
              && copied.hasVersionOf(now)) {
        remove(name, false);
      } else {
        noteChange(entry);
      }
    } catch (IOException failure) {
      note(entry, failure);
    }
  }

  private void enter(int entry, Attributes status) throws IOException {
    PathOps directory = open(nameOf(entry), status);
    if (directory == null) {
      noteChange(entry);
    } else {
      moveTo(directory);
      levels.push(new Level(entry, status, firstChildren[entry + 1]));
    }
  }

  private void leave() {
    Level level = levels.pop();
    try {
      if (level.wasUnlocked) {
        here.chmod(".", level.status.mode());
      }
      PathOps parent = levels.isEmpty() ? rootParent : open("..", levels.peek().status);
      if (parent == null) {
        levels.clear();
        noteChange(level.entry);
        return;
      }
      moveTo(parent);
    } catch (IOException failure) {
      levels.clear();
      note(level.entry, failure);
      return;
    }
    try {
      if (!remove(nameOf(level.entry), true)) {
        noteChange(level.entry);
      }
    } catch (IOException failure) {
      note(level.entry, failure);
    }
  }

  /** Null if it is not the directory expected, as when a link has taken its place. */
  private PathOps open(String name, Attributes expected) throws IOException {
    PathOps directory = here.openForOneThread(name);
    boolean isExpected = false;
    try {
      isExpected = expected.hasInodeOf(directory.stat(".", false, false));
      return isExpected ? directory : null;
    } finally {
      if (!isExpected) {
        directory.close();
      }
    }
  }

  private void moveTo(PathOps directory) throws IOException {
    PathOps old = here;
    here = directory;
    if (old != rootParent) {
      old.close();
    }
  }

  /** False for a directory that is not empty. */
  private boolean remove(String name, boolean isDirectory) throws IOException {
    try {
      if (isDirectory) {
        here.rmdir(name);
      } else {
        here.unlink(name);
      }
      return true;
    } catch (IOException failure) {
      if (job.is(failure, ENOENT, ENOTEMPTY)) {
        return job.is(failure, ENOENT);
      } else if (job.is(failure, EACCES) && unlock()) {
        return remove(name, isDirectory);
      }
      throw failure;
    }
  }

  /** Gives the open directory its owner's permissions, once. Never one outside the tree. */
  private boolean unlock() throws IOException {
    Level level = levels.peek();
    if (level == null || level.wasUnlocked) {
      return false;
    }
    try {
      here.chmod(".", level.status.mode() | 0700);
    } catch (IOException failure) {
      if (job.is(failure, EPERM, ENOTSUP, ENOSYS)) {
        return false;
      }
      throw failure;
    }
    level.wasUnlocked = true;
    return true;
  }

  private String nameOf(int entry) {
    return entry == ROOT ? rootName : tree.entries.name(entry, job.codec);
  }

  private String pathOf(String root, int entry) {
    return entry == ROOT ? root : Names.join(root, tree.entries.path(entry, job.codec));
  }

  private void note(int entry, IOException failure) {
    if (firstFailure == null) {
      firstFailure = job.withPaths(failure, pathOf(ends.from, entry), pathOf(ends.to, entry));
    }
  }

  private void noteChange(int entry) {
    if (firstFailure == null) {
      String why = "the source changed after it was copied, and what changed is still there";
      firstFailure = job.refusal(ESTALE, pathOf(ends.from, entry), why);
    }
  }
}
