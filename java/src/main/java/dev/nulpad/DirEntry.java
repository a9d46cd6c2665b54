package dev.nulpad;

import org.jspecify.annotations.Nullable;

/** One name in a directory. Immutable, and equal to another with the same name and type. */
public final class DirEntry {
  private final String name;
  private final FileType type;

  DirEntry(String name, int kind) {
    this.name = name;
    this.type = FileType.ofKind(kind);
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
  public boolean equals(@Nullable Object other) {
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
