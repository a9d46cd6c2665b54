package dev.nulpad;

import java.io.IOException;
import java.util.List;

/**
 * The entries below a root, from {@link NativeFiles#scan}. The root itself is not listed, and a
 * directory comes before its entries. Any further order needs {@link ScanOptions#withSorted}.
 *
 * <p>An entry takes 89 bytes of heap beyond its name, or 9 without attributes.
 */
public final class Tree extends StatTable {
  /** How many results {@link Native#scan} gives. */
  static final int RESULTS = Stat.WORDS + 5;

  private final Encoding encoding;
  private final byte[] names;
  private final int[] nameEnds;
  private final byte[] kinds;
  private final int[] parents;
  private final List<IOException> errors;

  Tree(Object[] results, String root, Encoding encoding) {
    super(results);
    this.encoding = encoding;
    names = (byte[]) results[Stat.WORDS];
    nameEnds = (int[]) results[Stat.WORDS + 1];
    kinds = (byte[]) results[Stat.WORDS + 2];
    parents = (int[]) results[Stat.WORDS + 3];
    errors = List.copyOf(Trees.failures((byte[]) results[Stat.WORDS + 4], root, encoding));
  }

  /** Returns the number of entries. */
  @Override
  public int size() {
    return kinds.length;
  }

  /** Returns an entry's path relative to the root. In a deep tree it may be too long for a call. */
  public String path(int index) {
    int length = -1;
    for (int entry = index; length < 0 || entry >= 0; entry = parents[entry]) {
      length += nameLength(entry) + 1;
    }
    byte[] path = new byte[length];
    for (int entry = index, end = length; entry >= 0; entry = parents[entry]) {
      end -= nameLength(entry);
      System.arraycopy(names, nameStart(entry), path, end, nameLength(entry));
      if (end > 0) {
        path[--end] = '/';
      }
    }
    return Transcoder.decode(path, encoding);
  }

  /** Returns the last component of an entry's path. */
  public String name(int index) {
    return Transcoder.decode(names, nameStart(index), nameLength(index), encoding);
  }

  /** Returns the index of the directory that holds an entry, or -1 if that is the root. */
  public int parent(int index) {
    return parents[index];
  }

  /** Returns an entry's type, also after a scan without attributes. */
  @Override
  public FileType type(int index) {
    return FileType.ofKind(kinds[index]);
  }

  /**
   * Returns what could not be read, ordered by path. Each is a {@link
   * java.nio.file.FileSystemException} whose file is the root joined with the entry's path. A
   * directory that could not be entered is listed as well; an entry whose attributes could not be
   * read is not.
   */
  public List<IOException> errors() {
    return errors;
  }

  private int nameStart(int index) {
    return index == 0 ? 0 : nameEnds[index - 1];
  }

  private int nameLength(int index) {
    return nameEnds[index] - nameStart(index);
  }
}
