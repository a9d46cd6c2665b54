package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.FileKinds;
import java.util.Arrays;

/**
 * One directory of a snapshot, with its entries in the order of their names' bytes.
 *
 * <p>Whoever makes a folder fills in its subdirectories and contents. Once it is part of a {@link
 * TreeState} it never changes, so snapshots share the folders that they have in common.
 */
public final class Folder {
  // The words of an entry's row. A directory has only the first.
  static final int MODE = 0;
  static final int SIZE = 1;
  static final int MODIFIED = 2;
  static final int CHANGED = 3;
  static final int INODE = 4;
  static final int WORDS = 5;

  /** In the first word, above the type and the permissions. See {@code RacyRule}. */
  static final int RACY = 1 << 16;

  public static final Folder EMPTY = new Folder(new byte[0], new int[0], new long[0], null, null);

  final byte[] names;
  final int[] nameEnds;
  final long[] rows;

  /** Null if no entry is a directory. */
  final Folder[] children;

  /** A link's target or a file's SHA-256, where it was read. Null if there is none at all. */
  final byte[][] contents;

  /** Null until {@link TreeDigest} has worked it out. */
  volatile byte[] digest;

  Folder(byte[] names, int[] nameEnds, long[] rows, Folder[] children, byte[][] contents) {
    this.names = names;
    this.nameEnds = nameEnds;
    this.rows = rows;
    this.children = children;
    this.contents = contents;
  }

  public int size() {
    return nameEnds.length;
  }

  public byte[] name(int index) {
    return Arrays.copyOfRange(names, nameStart(index), nameEnds[index]);
  }

  /** The index of a name, or a negative number as from {@link Arrays#binarySearch}. */
  public int find(byte[] name) {
    return find(name, 0, name.length);
  }

  /** Null unless the entry is a directory. */
  public Folder child(int index) {
    return children == null ? null : children[index];
  }

  /** Whether an entry had to be read and could not be, so that it counts as modified. */
  public boolean isUnread(int index) {
    return isRacy(index) && content(index) == null;
  }

  /** A copy in which {@link #setChild} may replace subdirectories. */
  public Folder copy() {
    return new Folder(names, nameEnds, rows, children == null ? null : children.clone(), contents);
  }

  /** Only for a folder that is not yet part of a state. */
  public void setChild(int index, Folder child) {
    children[index] = child;
  }

  int find(byte[] bytes, int start, int end) {
    int low = 0;
    for (int high = size(); low < high; ) {
      int middle = (low + high) >>> 1;
      int order = compareName(middle, bytes, start, end);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return -low - 1;
  }

  int compareName(int index, byte[] bytes, int start, int end) {
    return Arrays.compareUnsigned(names, nameStart(index), nameEnds[index], bytes, start, end);
  }

  int nameStart(int index) {
    return index == 0 ? 0 : nameEnds[index - 1];
  }

  /** The type and the permissions, as in {@code st_mode}. */
  int mode(int index) {
    return (char) rows[index * WORDS];
  }

  int kind(int index) {
    return mode(index) >> 12;
  }

  boolean isExecutableFile(int index) {
    return kind(index) == FileKinds.FILE && (mode(index) & 0100) != 0;
  }

  boolean isRacy(int index) {
    return (rows[index * WORDS] & RACY) != 0;
  }

  byte[] content(int index) {
    return contents == null ? null : contents[index];
  }

  /** Whether an entry has the attributes of the row that starts at {@code start}. */
  boolean hasAttributes(int index, long[] row, int start) {
    int own = index * WORDS;
    return (char) rows[own] == (char) row[start]
        && rows[own + SIZE] == row[start + SIZE]
        && rows[own + MODIFIED] == row[start + MODIFIED]
        && rows[own + CHANGED] == row[start + CHANGED]
        && rows[own + INODE] == row[start + INODE];
  }
}
