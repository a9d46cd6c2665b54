package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** The differences between two states. Folders that they share are not entered. */
public final class Comparison {
  private final TrackedTree tree;
  private final boolean byContents;
  private final Deque<Pair> pairs = new ArrayDeque<>();
  private final PathList added;
  private final PathList modified;
  private final PathList removed;
  private final List<Doubt> doubts = new ArrayList<>();

  /** One directory in both states. */
  private record Pair(byte[] path, Folder before, Folder now) {}

  /** A file that was racy, has kept its attributes, and has no digest in the new state. */
  private record Doubt(byte[] path, long size, long inode, byte[] digest) {}

  private Comparison(TrackedTree tree, boolean byContents) {
    this.tree = tree;
    this.byContents = byContents;
    this.added = new PathList(tree.codec());
    this.modified = new PathList(tree.codec());
    this.removed = new PathList(tree.codec());
  }

  /** {@code now} is the present state of {@code tree}, whose files may be read. */
  public static Comparison of(TrackedTree tree, TreeState before, TreeState now)
      throws IOException {
    Comparison comparison = new Comparison(tree, before.hasDigests());
    comparison.pairs.add(new Pair(new byte[0], before.root(), now.root()));
    while (!comparison.pairs.isEmpty()) {
      comparison.compare(comparison.pairs.remove());
    }
    long bytes = 0;
    for (Doubt doubt : comparison.doubts) {
      bytes += doubt.size;
    }
    ContentReader.forEach(tree, comparison.doubts, bytes, comparison::settle);
    return comparison;
  }

  public boolean isEmpty() {
    return added.isEmpty() && modified.isEmpty() && removed.isEmpty();
  }

  public PathList added() {
    return added;
  }

  public PathList modified() {
    return modified;
  }

  public PathList removed() {
    return removed;
  }

  private void compare(Pair pair) {
    Folder before = pair.before;
    Folder now = pair.now;
    if (before == now) {
      return;
    } else if (before.rows == now.rows) {
      // One is a copy of the other, in which only subdirectories were replaced.
      for (int index = 0; index < now.size(); index++) {
        descend(pair, now, index, before.child(index), now.child(index));
      }
      return;
    }
    for (int old = 0, index = 0; old < before.size() || index < now.size(); ) {
      int order = order(before, old, now, index);
      if (order < 0) {
        removed.add(path(pair, before, old));
        descend(pair, before, old, before.child(old), null);
      } else if (order > 0) {
        added.add(path(pair, now, index));
        descend(pair, now, index, null, now.child(index));
      } else {
        compareEntry(pair, old, index);
        descend(pair, now, index, before.child(old), now.child(index));
      }
      old += order <= 0 ? 1 : 0;
      index += order >= 0 ? 1 : 0;
    }
  }

  /** The end of a folder comes after any name. */
  private static int order(Folder before, int old, Folder now, int index) {
    if (old == before.size() || index == now.size()) {
      return old == before.size() ? 1 : -1;
    }
    return before.compareName(old, now.names, now.nameStart(index), now.nameEnds[index]);
  }

  /** Either folder is null if the entry is no directory in that state. */
  private void descend(Pair pair, Folder named, int index, Folder before, Folder now) {
    if (before == now) {
      return;
    }
    byte[] path = path(pair, named, index);
    if (before == null) {
      added.addBelow(path, now);
    } else if (now == null) {
      removed.addBelow(path, before);
    } else {
      pairs.add(new Pair(path, before, now));
    }
  }

  private void compareEntry(Pair pair, int old, int index) {
    Folder before = pair.before;
    Folder now = pair.now;
    byte[] was = before.content(old);
    byte[] is = now.content(index);
    boolean isSame =
        byContents
            ? before.kind(old) == now.kind(index)
                && before.isExecutableFile(old) == now.isExecutableFile(index)
            : before.hasAttributes(old, now.rows, index * Folder.WORDS);
    if (isSame && before.isUnread(old)) {
      isSame = false;
    } else if (isSame && (byContents || now.kind(index) == FileKinds.SYMLINK)) {
      isSame = Arrays.equals(was, is);
    } else if (isSame && before.isRacy(old) && is != null) {
      isSame = Arrays.equals(was, is);
    } else if (isSame && before.isRacy(old)) {
      long size = now.rows[index * Folder.WORDS + Folder.SIZE];
      long inode = now.rows[index * Folder.WORDS + Folder.INODE];
      doubts.add(new Doubt(path(pair, now, index), size, inode, was));
    }
    if (!isSame) {
      modified.add(path(pair, now, index));
    }
  }

  private void settle(ContentReader reader, Doubt doubt) throws IOException {
    String path = PathStrings.join(tree.root(), tree.codec().decode(doubt.path));
    ContentReader.Content content = reader.digest(path, doubt.size, doubt.inode, false);
    if (!content.isOwn() || !Arrays.equals(doubt.digest, content.bytes())) {
      modified.add(doubt.path);
    }
  }

  private static byte[] path(Pair pair, Folder folder, int index) {
    return PathList.join(pair.path, folder, index);
  }
}
