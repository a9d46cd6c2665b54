package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LocalFileSystems;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.PathStrings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/**
 * Makes the folders of a new state from attributes, and decides which files must be read for it.
 * Scanning and watching both record through this class, so their states agree.
 *
 * <p>For each directory call {@link #start}, add its entries in order, and call {@link #end}. Then
 * {@link #finish} reads the files.
 */
public final class Recorder {
  private final TrackedTree tree;
  private final RacyRule rule;
  private final MountTable table;
  private final boolean hasDigests;
  private final FolderBuilder builder = new FolderBuilder();
  private final long[] row = new long[Folder.WORDS];
  private final List<Unread> unread = new ArrayList<>();

  // About the directory in hand.
  private final List<Integer> unreadHere = new ArrayList<>();
  private final BitSet imagesHere = new BitSet();
  private Folder base;
  private int nextInBase;

  private record Unread(Folder folder, int index, String directory, boolean isFromImage) {}

  public Recorder(TrackedTree tree, RacyRule rule, MountTable table, boolean hasDigests) {
    this.tree = tree;
    this.rule = rule;
    this.table = table;
    this.hasDigests = hasDigests;
  }

  /** {@code base} is what an earlier state has in the directory's place. */
  public void start(Folder base) {
    this.base = base;
    nextInBase = 0;
  }

  /** Takes over the base's entries from {@code from} up to {@code to} as they are. */
  public void keep(int from, int to) {
    for (int index = from; index < to; index++) {
      builder.add(
          base.names,
          base.nameStart(index),
          base.nameEnds[index],
          base.rows,
          index * Folder.WORDS,
          base.child(index),
          base.content(index));
    }
    nextInBase = to;
  }

  /** Adds an entry. {@code child} is null unless it is a directory. */
  public void add(byte[] name, int start, int end, Attributes attributes, Folder child) {
    int kind = attributes.kind();
    Arrays.fill(row, 0);
    row[Folder.MODE] = (char) attributes.kindAndMode();
    // A directory's other attributes follow its entries, and a pipe's or a device's its traffic.
    if (kind != FileKinds.FILE && kind != FileKinds.SYMLINK) {
      builder.add(name, start, end, row, 0, child, null);
      return;
    }
    row[Folder.SIZE] = attributes.size();
    row[Folder.MODIFIED] = RacyRule.nanos(attributes.modifiedSeconds(), attributes.modifiedNanos());
    row[Folder.CHANGED] = RacyRule.nanos(attributes.changedSeconds(), attributes.changedNanos());
    row[Folder.INODE] = attributes.inode();

    int old = findInBase(name, start, end);
    boolean isAsInBase = old >= 0 && base.hasAttributes(old, row, 0);
    boolean isFromImage = LocalFileSystems.mayBeFromImage(table, attributes);
    boolean isVouchedFor = isAsInBase && !base.isRacy(old) && !isFromImage;
    boolean isRacy =
        isFromImage
            || !isVouchedFor && rule.isRacy(attributes.device(), row[Folder.CHANGED], isAsInBase);
    row[Folder.MODE] |= isRacy ? Folder.RACY : 0;
    int index =
        builder.add(name, start, end, row, 0, null, isVouchedFor ? base.content(old) : null);
    if (!isVouchedFor && (isRacy || hasDigests || kind == FileKinds.SYMLINK)) {
      builder.expectContents();
      unreadHere.add(index);
      imagesHere.set(index, isFromImage);
    }
  }

  private int findInBase(byte[] name, int start, int end) {
    for (; nextInBase < base.size(); nextInBase++) {
      int order = base.compareName(nextInBase, name, start, end);
      if (order >= 0) {
        return order == 0 ? nextInBase++ : -1;
      }
    }
    return -1;
  }

  /** Returns the base itself if nothing differs. {@code path} includes the root. */
  public Folder end(Supplier<String> path) {
    if (unreadHere.isEmpty() && builder.isSameAs(base)) {
      builder.clear();
      return base;
    }
    Folder folder = builder.build();
    if (!unreadHere.isEmpty()) {
      String directory = path.get();
      for (int index : unreadHere) {
        unread.add(new Unread(folder, index, directory, imagesHere.get(index)));
      }
      unreadHere.clear();
    }
    return folder;
  }

  /** Reads what the folders lack, and returns the state that has {@code root} at its top. */
  public TreeState finish(Folder root) throws IOException {
    long takenAt = RacyRule.now();
    long bytes = 0;
    for (Unread entry : unread) {
      bytes += entry.folder.rows[entry.index * Folder.WORDS + Folder.SIZE];
    }
    ContentReader.forEach(tree, unread, bytes, this::read);
    return new TreeState(root, hasDigests, tree.codec(), takenAt);
  }

  private void read(ContentReader reader, Unread entry) throws IOException {
    Folder folder = entry.folder;
    int index = entry.index;
    String path = PathStrings.join(entry.directory, tree.codec().decode(folder.name(index)));
    long inode = folder.rows[index * Folder.WORDS + Folder.INODE];
    long size = folder.rows[index * Folder.WORDS + Folder.SIZE];
    ContentReader.Content content =
        folder.kind(index) == FileKinds.SYMLINK
            ? reader.target(path, inode)
            : reader.digest(path, size, inode, hasDigests);
    folder.contents[index] = content.bytes();
    // A racy entry is read again at the next look. Without contents, it then counts as modified.
    if (content.bytes() == null
        && entry.isFromImage
        && !hasDigests
        && folder.kind(index) == FileKinds.FILE) {
      // It would never settle, so its attributes must do.
      folder.rows[index * Folder.WORDS] &= ~Folder.RACY;
    } else if (!content.isOwn()) {
      folder.rows[index * Folder.WORDS] |= Folder.RACY;
    }
  }
}
