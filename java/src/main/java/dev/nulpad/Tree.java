package dev.nulpad;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.List;

/**
 * The entries below a root, from {@link NativeFiles#scan}. The root itself is not listed, and a
 * directory comes before its entries. Any further order needs {@link ScanOptions#withSorted}.
 *
 * <p>An entry takes 89 bytes of heap beyond its name, or 9 without attributes.
 */
public final class Tree extends StatTable {
  private final Entries entries;
  private final NameCodec codec;

  Tree(Entries entries, NameCodec codec) {
    super(entries.attributes());
    this.entries = entries;
    this.codec = codec;
  }

  /** Returns the number of entries. */
  @Override
  public int size() {
    return entries.kinds().length;
  }

  /** Returns an entry's path relative to the root. In a deep tree it may be too long for a call. */
  public String path(int index) {
    return entries.path(index, codec);
  }

  /** Returns the last component of an entry's path. */
  public String name(int index) {
    return entries.name(index, codec);
  }

  /** Returns the index of the directory that holds an entry, or -1 if that is the root. */
  public int parent(int index) {
    return entries.parents()[index];
  }

  /** Returns an entry's type, also after a scan without attributes. */
  @Override
  public FileType type(int index) {
    return FileType.ofKind(entries.kinds()[index]);
  }

  /**
   * Returns what could not be read, ordered by path. Each is a {@link
   * java.nio.file.FileSystemException} whose file is the root joined with the entry's path. A
   * directory that could not be entered is listed as well; an entry whose attributes could not be
   * read is not.
   */
  public List<IOException> errors() {
    return entries.errors();
  }

  @Override
  String whyEmpty(int index) {
    return Escapes.printable(Escapes.shorten(path(index))) + ": the scan read types only";
  }
}
