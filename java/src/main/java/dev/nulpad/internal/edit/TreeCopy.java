package dev.nulpad.internal.edit;

import dev.nulpad.internal.aliases.PathText;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;

/** Copies the entries that a scan has found, and stops at the first failure. */
public final class TreeCopy {
  private static final int ROOT = -1;
  private static final int SET_GID = 02000;

  /** In place of the old mode of a directory that the copy has made. */
  private static final int NEW = -1;

  private final Edit edit;
  private final ScannedTree tree;
  private final CopyFlags flags;
  private final Map<Integer, String> twins;
  private final Fingerprints fingerprints;

  /**
   * Prepares a copy.
   *
   * @param twins for some entries, the path of a finished copy to make a hard link to
   * @param fingerprints is shown each file that has been made, and may be null
   */
  public TreeCopy(
      Edit edit,
      ScannedTree tree,
      CopyFlags flags,
      Map<Integer, String> twins,
      Fingerprints fingerprints) {
    this.edit = edit;
    this.tree = tree;
    this.flags = flags.with(CopyFlags.NO_FOLLOW);
    this.twins = twins;
    this.fingerprints = fingerprints;
  }

  @SuppressWarnings("try") // One resource is there only to be closed.
  public void run(String from, String to) throws IOException {
    refuseSpecialFiles(from, to);
    String path = PathText.trimmed(to);
    TreeRun.Failure failure;
    try (Directory source = edit.bulk().openDirectory(from, true);
        Directory parent = edit.openParent(path)) {
      Filling root = new Filling(null, Edit.nameOf(path), ROOT);
      try (Closeable ends = parent::endWriting) {
        root.make(parent, source);
      }
      try (Directory target = parent.enter(root.name, true)) {
        failure = new TreeRun(true).run(edit.context(), root, target, source);
      }
    } catch (IOException cause) {
      throw edit.between(cause, from, to, "");
    }
    if (failure != null) {
      throw edit.between(failure.cause(), from, to, failure.path());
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
        return;
      } else if (!linkToTwin(entry, at.target(), child)) {
        at.target().copy(at.source(), child, tree.kind(entry), child, flags, at.checkCancelled);
      }
      if (fingerprints != null) {
        fingerprints.take(entry, at.target(), child, at.checkCancelled);
      }
    }

    /** False if there is none, or the file system makes no hard link to it. */
    private boolean linkToTwin(int entry, Directory target, String child) {
      String twin = twins.isEmpty() ? null : twins.get(entry);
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
