package dev.nulpad;

import java.util.Arrays;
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

  /** The columns are the first results of a native call. */
  StatTable(Object[] results) {
    columns = results[0] == null ? null : Arrays.copyOf(results, Stat.WORDS, long[][].class);
  }

  /** Returns the number of rows. */
  public abstract int size();

  /** Returns a row's attributes, or null if it has none. */
  public Stat stat(int index) {
    return hasAttributes(index) ? new Stat(columns, index) : null;
  }

  /** Returns a row's {@link Stat#type}, or null if its call failed. */
  public FileType type(int index) {
    return hasAttributes(index) ? Stat.typeOf(columns[Stat.MODE_AND_LINKS][index]) : null;
  }

  /** Returns a row's {@link Stat#size}. */
  public long fileSize(int index) {
    return word(Stat.SIZE, index);
  }

  /** Returns a row's {@link Stat#mode}. */
  public int mode(int index) {
    return Stat.modeOf(word(Stat.MODE_AND_LINKS, index));
  }

  /** Returns a row's {@link Stat#inode}. */
  public long inode(int index) {
    return word(Stat.INODE, index);
  }

  /** Returns a row's {@link Stat#device}. */
  public long device(int index) {
    return word(Stat.DEVICE, index);
  }

  /** Returns a row's {@link Stat#linkCount}. */
  public long linkCount(int index) {
    return word(Stat.MODE_AND_LINKS, index) >>> 32;
  }

  /** Returns a row's {@link Stat#uid}. */
  public int uid(int index) {
    return (int) word(Stat.USER_AND_GROUP, index);
  }

  /** Returns a row's {@link Stat#gid}. */
  public int gid(int index) {
    return (int) (word(Stat.USER_AND_GROUP, index) >>> 32);
  }

  /** Returns a row's {@link Stat#modifiedNanos}. */
  public long modifiedNanos(int index) {
    return Stat.nanos(
        word(Stat.MODIFIED, index), (int) columns[Stat.MODIFIED_AND_CHANGED_NANOS][index]);
  }

  /** Returns a row's {@link Stat#changedNanos}. */
  public long changedNanos(int index) {
    return Stat.nanos(
        word(Stat.CHANGED, index), (int) (columns[Stat.MODIFIED_AND_CHANGED_NANOS][index] >>> 32));
  }

  /** 0 if the row's call succeeded. */
  int errno(int index) {
    return (int) (columns[Stat.ACCESSED_NANOS_AND_ERRNO][index] >>> 32);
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
