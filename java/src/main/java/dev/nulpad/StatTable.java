package dev.nulpad;

import dev.nulpad.internal.Words;
import java.util.Objects;

/**
 * The attributes of many files, in primitive columns. Immutable and thread-safe.
 *
 * <p>Every accessor but {@link #stat} allocates nothing. Each throws {@link
 * IndexOutOfBoundsException} for an index outside the table, and the primitive ones throw {@link
 * IllegalStateException} for a row that has no attributes.
 */
public abstract sealed class StatTable permits StatBatch, Tree {
  /** Null if no attributes were read. */
  private final long[][] columns;

  StatTable(long[][] columns) {
    this.columns = columns;
  }

  /** Returns the number of rows. */
  public abstract int size();

  /** Returns a row's attributes, or null if it has none. */
  public Stat stat(int index) {
    if (!hasAttributes(index)) {
      return null;
    }
    long[] words = new long[Words.COUNT];
    for (int word = 0; word < words.length; word++) {
      words[word] = columns[word][index];
    }
    return new Stat(words);
  }

  /** Returns a row's {@link Stat#type}, or null if its call failed. */
  public FileType type(int index) {
    return hasAttributes(index)
        ? FileType.ofKind(Words.kind(columns[Words.MODE_AND_LINKS][index]))
        : null;
  }

  /** Returns a row's {@link Stat#size}. */
  public long fileSize(int index) {
    return word(Words.SIZE, index);
  }

  /** Returns a row's {@link Stat#mode}. */
  public int mode(int index) {
    return Words.mode(word(Words.MODE_AND_LINKS, index));
  }

  /** Returns a row's {@link Stat#inode}. */
  public long inode(int index) {
    return word(Words.INODE, index);
  }

  /** Returns a row's {@link Stat#device}. */
  public long device(int index) {
    return word(Words.DEVICE, index);
  }

  /** Returns a row's {@link Stat#linkCount}. */
  public long linkCount(int index) {
    return word(Words.MODE_AND_LINKS, index) >>> 32;
  }

  /** Returns a row's {@link Stat#uid}. */
  public int uid(int index) {
    return (int) word(Words.USER_AND_GROUP, index);
  }

  /** Returns a row's {@link Stat#gid}. */
  public int gid(int index) {
    return (int) (word(Words.USER_AND_GROUP, index) >>> 32);
  }

  /** Returns a row's {@link Stat#modifiedNanos}. */
  public long modifiedNanos(int index) {
    return Stat.nanos(
        word(Words.MODIFIED, index), (int) columns[Words.MODIFIED_AND_CHANGED_NANOS][index]);
  }

  /** Returns a row's {@link Stat#changedNanos}. */
  public long changedNanos(int index) {
    return Stat.nanos(
        word(Words.CHANGED, index),
        (int) (columns[Words.MODIFIED_AND_CHANGED_NANOS][index] >>> 32));
  }

  /** 0 if the row's call succeeded. */
  int errno(int index) {
    return (int) (columns[Words.ACCESSED_NANOS_AND_ERRNO][index] >>> 32);
  }

  private boolean hasAttributes(int index) {
    Objects.checkIndex(index, size());
    return columns != null && errno(index) == 0;
  }

  private long word(int column, int index) {
    if (!hasAttributes(index)) {
      String why = columns == null ? "the scan read types only" : "its call failed";
      throw new IllegalStateException("Row " + index + " has no attributes: " + why);
    }
    return columns[column][index];
  }
}
