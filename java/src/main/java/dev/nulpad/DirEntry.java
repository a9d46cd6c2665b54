package dev.nulpad;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** One name in a directory. Immutable, and equal to another with the same name and type. */
public final class DirEntry {
  private final String name;
  private final FileType type;

  private DirEntry(String name, FileType type) {
    this.name = name;
    this.type = type;
  }

  /** Reads the records of {@code listing.rs}: a kind, a 16-bit length, the name, a NUL. */
  static List<DirEntry> parse(byte[] records, int count, Encoding encoding) {
    ByteBuffer view = ByteBuffer.wrap(records).order(ByteOrder.nativeOrder());
    DirEntry[] entries = new DirEntry[count];
    for (int i = 0, start = 0; i < count; i++) {
      int length = view.getChar(start + 1);
      String name = Transcoder.decode(records, start + 3, length, encoding);
      entries[i] = new DirEntry(name, FileType.ofKind(records[start]));
      start += 3 + length + 1;
    }
    return Collections.unmodifiableList(Arrays.asList(entries));
  }

  /** Returns the name, which reaches this entry again in the encoding that listed it. */
  public String name() {
    return name;
  }

  /** Returns the entry's own type: a link is not followed. */
  public FileType type() {
    return type;
  }

  /** Returns whether {@code other} is an entry with the same name and type. */
  @Override
  public boolean equals(Object other) {
    return other instanceof DirEntry entry && name.equals(entry.name) && type == entry.type;
  }

  /** Returns a hash of the name and the type. */
  @Override
  public int hashCode() {
    return 31 * name.hashCode() + type.ordinal();
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return name + " (" + type + ")";
  }
}
