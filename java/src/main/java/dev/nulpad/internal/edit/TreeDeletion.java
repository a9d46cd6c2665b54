package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.concurrent.atomic.LongAdder;

/**
 * Deletes a tree. A directory is entered only once {@code rmdir} has refused it as not empty.
 * Threads do not wait for each other: a directory that another is still emptying is left standing,
 * and a further pass removes what remains.
 */
public final class TreeDeletion {
  private static final int MOST_PASSES = 4;

  private final Edit edit;
  private final LongAdder removed;

  /** Adds each entry that it removes to {@code removed}. */
  TreeDeletion(Edit edit, LongAdder removed) {
    this.edit = edit;
    this.removed = removed;
  }

  /**
   * Deletes all that it can, and then throws the first failure. A link at {@code root} is removed,
   * or with {@code keepsRoot} refused. The path does not end in a slash.
   */
  public static void run(Edit edit, String root, boolean keepsRoot) throws IOException {
    try (Directory parent = edit.openParent(root)) {
      run(edit, parent, Edit.nameOf(root), root, keepsRoot);
    }
  }

  /** The same for a name in an open directory. {@code root} is only for messages. */
  public static void run(Edit edit, Directory parent, String name, String root, boolean keepsRoot)
      throws IOException {
    TreeDeletion deletion = new TreeDeletion(edit, new LongAdder());
    TreeRun.Failure failure = null;
    try {
      Attributes found = parent.stat(name);
      if (found != null) {
        failure =
            keepsRoot
                ? deletion.deleteBelow(parent, name, found)
                : deletion.delete(parent, name, found.kind());
      }
    } catch (IOException cause) {
      throw edit.atRoot(cause, root);
    }
    if (failure != null) {
      throw edit.below(root, failure);
    }
  }

  private TreeRun.Failure delete(Directory parent, String name, int kind) throws IOException {
    // A listing can miss an entry: btrfs leaves out those made since the directory was opened.
    for (int round = 0; round < 2; round++) {
      try (Directory root = removeOrOpen(parent, name, kind, false)) {
        TreeRun.Failure failure = root == null ? null : empty(root);
        if (root == null || failure != null) {
          return failure;
        }
      }
    }
    if (!edit.remove(parent, name, kind, false)) {
      throw new SystemFailure(ENOTEMPTY);
    }
    return null;
  }

  @SuppressWarnings("try") // One resource is there only to be closed.
  private TreeRun.Failure deleteBelow(Directory parent, String name, Attributes found)
      throws IOException {
    if (!found.isDirectory()) {
      throw new SystemFailure(ENOTDIR);
    }
    try (Directory root = parent.enter(name, true)) {
      Attributes opened = root.attributes();
      // Entering may have unlocked it.
      int mode = (opened.hasInodeOf(found) ? found : opened).mode();
      try (Closeable locksAgain =
          () -> {
            if (root.attributes().mode() != mode) {
              root.chmod(mode);
            }
          }) {
        return empty(root);
      }
    }
  }

  private TreeRun.Failure empty(Directory root) throws IOException {
    for (int pass = 1; ; pass++) {
      TreeRun run = new TreeRun(false);
      // Only a pass on one thread is sure to skip no directory.
      WorkerPool.BulkContext context = pass <= 2 ? edit.context() : edit.context().singleThreaded();
      TreeRun.Failure failure = run.run(context, new Emptying(null, null), root, null);
      // NFS and FUSE give the last two for a directory that was removed while open.
      if (failure == null
          || pass == MOST_PASSES
          || !run.wasShared() && !edit.is(failure.cause(), ENOTEMPTY, ESTALE, ENOENT)) {
        return failure;
      }
    }
  }

  /**
   * Deletes one entry of the directory of {@code task} on this thread. Returns the first failure,
   * or null.
   */
  TreeRun.Failure deleteEntry(TreeRun.Cursor at, DirectoryTask task, String entry, int kind)
      throws IOException {
    TreeRun.Failure failure =
        new TreeRun(false)
            .runWithin(
                at,
                new DirectoryTask(task.parent, task.name) {
                  @Override
                  int begin(TreeRun.Cursor inner) {
                    return 1;
                  }

                  @Override
                  String nameOf(int index) {
                    return entry;
                  }

                  @Override
                  void visit(int index, TreeRun.Cursor inner) throws IOException {
                    removeOrEnter(inner, this, entry, kind);
                  }
                });
    return failure == null || at.target().stat(entry) == null ? null : failure;
  }

  private void removeOrEnter(TreeRun.Cursor at, DirectoryTask task, String name, int kind)
      throws IOException {
    try (Directory child = removeOrOpen(at.target(), name, kind, true)) {
      if (child == null) {
        removed.increment();
      } else {
        at.enter(new Emptying(task, name), child, null);
      }
    }
  }

  /** Removes an entry and returns null, or opens it if it is a directory that is not empty. */
  private Directory removeOrOpen(Directory parent, String name, int kind, boolean mayUnlock)
      throws IOException {
    for (int attempt = 1; !edit.remove(parent, name, kind, mayUnlock); attempt++) {
      try {
        return parent.enter(name, false);
      } catch (IOException failure) {
        if (!edit.isNoDirectory(failure) || attempt == Edit.MOST_ATTEMPTS) {
          throw failure;
        }
      }
    }
    return null;
  }

  private final class Emptying extends DirectoryTask {
    private Directory.Listing entries;
    private boolean mayHaveDirectories;

    Emptying(DirectoryTask parent, String name) {
      super(parent, name);
    }

    @Override
    int begin(TreeRun.Cursor at) throws IOException {
      try {
        entries = at.target().list();
      } catch (AccessDeniedException unsearchable) {
        // java.nio needs that right to list a directory a second time.
        edit.unlock(at.target());
        entries = at.target().list();
      }
      for (int index = 0; index < entries.size() && !mayHaveDirectories; index++) {
        mayHaveDirectories =
            entries.kind(index) == FileKinds.DIRECTORY || entries.kind(index) == FileKinds.UNKNOWN;
      }
      return entries.size();
    }

    @Override
    boolean isWorthSharingIfSlow() {
      return mayHaveDirectories;
    }

    @Override
    String nameOf(int index) {
      return entries.name(index);
    }

    @Override
    void visit(int index, TreeRun.Cursor at) throws IOException {
      removeOrEnter(at, this, entries.name(index), entries.kind(index));
    }

    @Override
    void left(TreeRun.Cursor at) throws IOException {
      if (!edit.remove(at.target(), name, FileKinds.DIRECTORY, true)) {
        throw new SystemFailure(ENOTEMPTY);
      }
      removed.increment();
    }
  }
}
