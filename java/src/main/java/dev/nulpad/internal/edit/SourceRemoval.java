package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.spi.Directory;
import java.io.IOException;

/**
 * Removes the source of a move to another file system, but only the entries that were copied and
 * have not changed since.
 */
public final class SourceRemoval {
  private static final int ROOT = -1;

  /** Stands for the directory that holds the source. */
  private static final int OUTSIDE = -2;

  private final Edit edit;
  private final ScannedTree tree;
  private final Fingerprints fingerprints;
  private final String from;

  public SourceRemoval(Edit edit, ScannedTree tree, Fingerprints fingerprints, String from) {
    this.edit = edit;
    this.tree = tree;
    this.fingerprints = fingerprints;
    this.from = from;
  }

  /** Removes all that it can, and then throws the first failure. */
  public void run(Directory parent, String to) throws IOException {
    TreeRun.Failure failure;
    try {
      // On one thread, no directory is left while another thread still empties it.
      failure =
          new TreeRun(false)
              .run(
                  edit.context().singleThreaded(),
                  new Emptying(null, null, OUTSIDE, 0),
                  parent,
                  null);
    } catch (IOException cause) {
      throw edit.between(cause, from, to, "");
    }
    if (failure != null) {
      throw edit.between(failure.cause(), from, to, failure.path());
    }
  }

  private static IOException changed() {
    return new SystemFailure(
        ESTALE, "the source changed after it was copied, and what changed is still there");
  }

  private final class Emptying extends DirectoryTask {
    private final int directory;
    private final int mode;

    Emptying(DirectoryTask parent, String name, int directory, int mode) {
      super(parent, name);
      this.directory = directory;
      this.mode = mode;
    }

    @Override
    int begin(TreeRun.Cursor at) {
      return directory == OUTSIDE ? 1 : tree.children.count(directory);
    }

    @Override
    String nameOf(int index) {
      return directory == OUTSIDE ? "" : tree.name(tree.children.get(directory, index));
    }

    @Override
    void visit(int index, TreeRun.Cursor at) throws IOException {
      int entry = directory == OUTSIDE ? ROOT : tree.children.get(directory, index);
      String child = entry == ROOT ? Edit.nameOf(PathSplitter.trimmed(from)) : tree.name(entry);
      Directory here = at.target();
      Attributes now = here.stat(child);
      if (now == null) {
        return;
      } else if (!now.isDirectory() || !tree.status(entry).isDirectory()) {
        if (!fingerprints.isAsCopied(entry, here, child, now, at.checkCancelled)) {
          throw changed();
        }
        remove(here, entry, child, false);
      } else if (!remove(here, entry, child, true)) {
        try (Directory below = here.enter(child, false)) {
          at.enter(
              new Emptying(entry == ROOT ? null : this, child, entry, now.mode()), below, null);
        } catch (IOException failure) {
          throw edit.isNoDirectory(failure) ? changed() : failure;
        }
      }
    }

    @Override
    void finish(TreeRun.Cursor at, boolean isWhole) throws IOException {
      // It may have been unlocked, and may have to stay.
      if (directory != OUTSIDE && (mode & Edit.OWNER_ALL) != Edit.OWNER_ALL) {
        edit.unlessRefused(() -> at.target().chmod(mode));
      }
    }

    @Override
    void left(TreeRun.Cursor at) throws IOException {
      if (!remove(at.target(), directory, name, true)) {
        throw changed();
      }
    }
  }

  /** Unlike a delete, it removes nothing that has become another kind. False if it is not empty. */
  private boolean remove(Directory parent, int entry, String name, boolean asDirectory)
      throws IOException {
    for (boolean mayUnlock = entry != ROOT; ; mayUnlock = false) {
      try {
        parent.remove(name, asDirectory);
        return true;
      } catch (IOException failure) {
        if (edit.is(failure, ENOENT, ENOTEMPTY)) {
          return edit.is(failure, ENOENT);
        } else if (!mayUnlock || !edit.is(failure, EACCES)) {
          throw failure;
        }
        edit.unlock(parent);
      }
    }
  }
}
