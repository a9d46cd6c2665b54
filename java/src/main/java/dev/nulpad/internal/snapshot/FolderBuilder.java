package dev.nulpad.internal.snapshot;

import java.util.Arrays;

/** Collects the entries of one folder after another, in buffers that it keeps. */
final class FolderBuilder {
  private byte[] names = new byte[512];
  private int[] nameEnds = new int[32];
  private long[] rows = new long[32 * Folder.WORDS];
  private Folder[] children = new Folder[32];
  private byte[][] contents = new byte[32][];
  private int size;
  private int nameLength;
  private boolean hasChildren;
  private boolean hasContents;

  /** Adds an entry whose name follows the last one's, and returns its index. */
  int add(byte[] name, int start, int end, long[] row, int rowStart, Folder child, byte[] content) {
    if (size == nameEnds.length) {
      nameEnds = Arrays.copyOf(nameEnds, 2 * size);
      rows = Arrays.copyOf(rows, 2 * size * Folder.WORDS);
      children = Arrays.copyOf(children, 2 * size);
      contents = Arrays.copyOf(contents, 2 * size);
    }
    if (end - start > names.length - nameLength) {
      names = Arrays.copyOf(names, Math.max(2 * names.length, nameLength + end - start));
    }
    System.arraycopy(name, start, names, nameLength, end - start);
    nameLength += end - start;
    nameEnds[size] = nameLength;
    System.arraycopy(row, rowStart, rows, size * Folder.WORDS, Folder.WORDS);
    children[size] = child;
    contents[size] = content;
    hasChildren |= child != null;
    hasContents |= content != null;
    return size++;
  }

  /** Gives the folder room for contents that are read later. */
  void expectContents() {
    hasContents = true;
  }

  /** Whether the entries so far are those of {@code other}, with the very same subdirectories. */
  boolean isSameAs(Folder other) {
    if (!Arrays.equals(nameEnds, 0, size, other.nameEnds, 0, other.size())
        || !Arrays.equals(names, 0, nameLength, other.names, 0, other.names.length)
        || !Arrays.equals(rows, 0, size * Folder.WORDS, other.rows, 0, other.rows.length)) {
      return false;
    }
    for (int index = 0; index < size; index++) {
      if (children[index] != other.child(index) || contents[index] != other.content(index)) {
        return false;
      }
    }
    return true;
  }

  /** Also starts the next folder. */
  Folder build() {
    Folder folder =
        size == 0
            ? Folder.EMPTY
            : new Folder(
                Arrays.copyOf(names, nameLength),
                Arrays.copyOf(nameEnds, size),
                Arrays.copyOf(rows, size * Folder.WORDS),
                hasChildren ? Arrays.copyOf(children, size) : null,
                hasContents ? Arrays.copyOf(contents, size) : null);
    clear();
    return folder;
  }

  void clear() {
    size = 0;
    nameLength = 0;
    hasChildren = false;
    hasContents = false;
  }
}
