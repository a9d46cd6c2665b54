package dev.nulpad.internal.edit;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/** Copies the entries that a scan has found, and stops at the first failure. */
public final class TreeCopy {
  private static final int ROOT = -1;
  private static final int SET_GID = 02000;

  /** In place of the old mode of a directory that the copy has made. */
  private static final int NEW = -1;

  private final Edit edit;
  private final ScannedTree tree;
  private final CopyFlags flags;
  private final Fingerprints fingerprints;

  /** For each file with several names that a move has met, the path of a copy once there is one. */
  private final Map<Object, AtomicReference<String>> twins = new ConcurrentHashMap<>();

  /** A path to the root of the copy, while it is made. */
  private String made;

  /**
   * {@code fingerprints} is null unless the copy is for a move, which shows it each file and keeps
   * hard links within the tree.
   */
  public TreeCopy(Edit edit, ScannedTree tree, CopyFlags flags, Fingerprints fingerprints) {
    this.edit = edit;
    this.tree = tree;
    this.flags = flags.with(CopyFlags.NO_FOLLOW);
    this.fingerprints = fingerprints;
  }

  /** Makes the copy as {@code name} in the directory of {@code to}, which failures name. */
  public void run(String from, String to, Directory parent, String name) throws IOException {
    refuseSpecialFiles(from, to);
    made = PathSplitter.directory(PathSplitter.trimmed(to)) + name;
    TreeRun.Failure failure = null;
    try {
      if (tree.status(ROOT).isDirectory()) {
        failure = copyDirectory(from, parent, name);
      } else {
        copyFile(from, parent, name);
      }
    } catch (IOException cause) {
      throw edit.between(cause, from, to, "");
    }
    if (failure != null) {
      throw edit.between(failure.cause(), from, to, failure.path());
    }
  }

  @SuppressWarnings("try") // One resource is there only to be closed.
  private TreeRun.Failure copyDirectory(String from, Directory parent, String name)
      throws IOException {
    Filling root = new Filling(null, name, ROOT);
    try (Directory source = edit.bulk().openDirectory(from, true)) {
      try (Closeable ends = parent::endWriting) {
        root.make(parent, source);
      }
      try (Directory target = parent.enter(name, true)) {
        return new TreeRun(true).run(edit.context(), root, target, source);
      }
    }
  }

  /** Only a move has such a root. */
  @SuppressWarnings("try") // The resource is there only to be closed.
  private void copyFile(String from, Directory parent, String name) throws IOException {
    Runnable checkCancelled =
        () -> {
          try {
            edit.context().ask();
          } catch (InterruptedIOException stopped) {
            throw new UncheckedIOException(stopped);
          }
        };
    try (Closeable ends = parent::endWriting) {
      parent.copy(null, from, tree.status(ROOT).kind(), name, flags, checkCancelled);
      fingerprints.take(ROOT, null, parent, name, checkCancelled);
    } catch (UncheckedIOException stopped) {
      throw stopped.getCause();
    }
  }

  private void refuseSpecialFiles(String from, String to) throws IOException {
    IOException refusal = edit.bulk().refusalOfSpecialFiles();
    for (int entry = 0; refusal != null && entry < tree.size(); entry++) {
      int kind = tree.kind(entry);
      if (kind != FileKinds.FILE && kind != FileKinds.DIRECTORY && kind != FileKinds.SYMLINK) {
        throw edit.between(refusal, from, to, tree.path(entry));
      }
    }
  }

  private final class Filling extends DirectoryTask {
    private final int directory;
    private int oldMode = NEW;
    private int sourceMode;

    /** What it has while it is filled. */
    private int mode = -1;

    Filling(DirectoryTask parent, String name, int directory) {
      super(parent, name);
      this.directory = directory;
    }

    /** Makes the directory, or takes the one that is there. */
    void make(Directory above, Directory source) throws IOException {
      sourceMode = source.attributes().mode();
      Attributes existing = flags.has(CopyFlags.REPLACE) ? above.stat(name) : null;
      if (existing != null && existing.isDirectory()) {
        oldMode = existing.mode();
        return;
      }
      // It starts with its final mode if it can. A later chmod by someone outside the group would
      // drop an inherited set-gid bit.
      int atFirst = flags.has(CopyFlags.ATTRIBUTES) ? 0 : sourceMode & 01777;
      above.mkdirLike(source, name, atFirst | Edit.OWNER_ALL, flags);
    }

    @Override
    int begin(TreeRun.Cursor at) throws IOException {
      mode = edit.unlock(at.target());
      return tree.children.count(directory);
    }

    @Override
    String nameOf(int index) {
      return tree.name(tree.children.get(directory, index));
    }

    @Override
    void visit(int index, TreeRun.Cursor at) throws IOException {
      int entry = tree.children.get(directory, index);
      String child = tree.name(entry);
      if (tree.kind(entry) == FileKinds.DIRECTORY) {
        try (Directory source = at.source().child(child, false)) {
          Filling task = new Filling(this, child, entry);
          task.make(at.target(), source);
          try (Directory target = at.target().enter(child, false)) {
            at.enter(task, target, source);
          }
        }
      } else if (fingerprints == null) {
        copyLeaf(entry, at, child);
      } else {
        copyOrLink(entry, at, child);
        fingerprints.take(entry, at.source(), at.target(), child, at.checkCancelled);
      }
    }

    private void copyLeaf(int entry, TreeRun.Cursor at, String child) throws IOException {
      at.target().copy(at.source(), child, tree.kind(entry), child, flags, at.checkCancelled);
    }

    private void copyOrLink(int entry, TreeRun.Cursor at, String child) throws IOException {
      Attributes file = tree.status(entry);
      // A file with its directory's inode number is on a file system whose numbers mean nothing.
      if (!file.isFile()
          || file.linkCount() == 1
          || file.inode() == tree.status(directory).inode()) {
        copyLeaf(entry, at, child);
        return;
      }
      // Inode numbers can repeat, so the size and the change time must agree too.
      Object key =
          List.of(
              file.device(), file.inode(), file.size(), file.changedSeconds(), file.changedNanos());
      AtomicReference<String> twin = twins.computeIfAbsent(key, absent -> new AtomicReference<>());
      synchronized (twin) {
        if (!link(twin.get(), at.target(), child)) {
          copyLeaf(entry, at, child);
          twin.set(PathStrings.join(made, tree.path(entry)));
        }
      }
    }

    /** False if there is no twin, its path is too long, or the file system makes no hard link. */
    private static boolean link(String twin, Directory target, String child) {
      try {
        if (twin != null) {
          target.link(twin, child);
        }
        return twin != null;
      } catch (IOException refused) {
        return false;
      }
    }

    @Override
    void finish(TreeRun.Cursor at, boolean isWhole) throws IOException {
      Directory target = at.target();
      target.endWriting();
      if (isWhole && flags.has(CopyFlags.ATTRIBUTES)) {
        target.takeAttributes(at.source(), tree.status(directory).accessed(), oldMode);
      } else if (isWhole || oldMode != NEW) {
        int wanted = oldMode != NEW ? oldMode : sourceMode | mode & SET_GID;
        if (wanted != mode) {
          edit.unlessRefused(() -> target.chmod(wanted));
        }
      }
      if (isWhole && flags.has(CopyFlags.FLUSH)) {
        edit.unlessRefused(target::flush);
      }
    }
  }
}
