package dev.nulpad;

import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.StatFields;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of many files, in primitive columns. Immutable and thread-safe.
 *
 * <p>Every accessor but {@link #stat} allocates nothing. Each throws {@link
 * IndexOutOfBoundsException} for an index outside the table, and the primitive ones throw {@link
 * IllegalStateException} for a row that has no attributes.
 */
public abstract sealed class StatTable permits StatBatch, Tree {
  /** Null if no attributes were read. */
  private final @Nullable AttributeTable table;

  StatTable(@Nullable AttributeTable table) {
    this.table = table;
  }

  /** Returns the number of rows. */
  public abstract int size();

  /** Returns a row's attributes, or null if it has none. */
  public @Nullable Stat stat(int index) {
    return hasAttributes(index) ? new Stat(table().get(index)) : null;
  }

  /** Returns a row's {@link Stat#type}, or null if its call failed. */
  public @Nullable FileType type(int index) {
    return hasAttributes(index) ? FileType.ofKind(table().kind(index)) : null;
  }

  /** Returns a row's {@link Stat#size}. */
  public long fileSize(int index) {
    return word(StatFields.SIZE, index);
  }

  /** Returns a row's {@link Stat#mode}. */
  public int mode(int index) {
    return (int) word(StatFields.MODE_AND_LINKS, index) & 07777;
  }

  /** Returns a row's {@link Stat#inode}. */
  public long inode(int index) {
    return word(StatFields.INODE, index);
  }

  /** Returns a row's {@link Stat#device}. */
  public long device(int index) {
    return word(StatFields.DEVICE, index);
  }

  /** Returns a row's {@link Stat#linkCount}. */
  public long linkCount(int index) {
    return word(StatFields.MODE_AND_LINKS, index) >>> 32;
  }

  /** Returns a row's {@link Stat#uid}. */
  public int uid(int index) {
    return (int) word(StatFields.USER_AND_GROUP, index);
  }

  /** Returns a row's {@link Stat#gid}. */
  public int gid(int index) {
    return (int) (word(StatFields.USER_AND_GROUP, index) >>> 32);
  }

  /** Returns a row's {@link Stat#modifiedNanos}. */
  public long modifiedNanos(int index) {
    return Stat.nanos(
        word(StatFields.MODIFIED, index), (int) word(StatFields.MODIFIED_AND_CHANGED_NANOS, index));
  }

  /** Returns a row's {@link Stat#changedNanos}. */
  public long changedNanos(int index) {
    return Stat.nanos(
        word(StatFields.CHANGED, index),
        (int) (word(StatFields.MODIFIED_AND_CHANGED_NANOS, index) >>> 32));
  }

  /** 0 if the row's call succeeded. */
  int errno(int index) {
    return table().errno(index);
  }

  /** Names the path of a row that has no attributes, and the cause. */
  abstract String whyEmpty(int index);

  private AttributeTable table() {
    return Objects.requireNonNull(table);
  }

  private boolean hasAttributes(int index) {
    Objects.checkIndex(index, size());
    return table != null && errno(index) == 0;
  }

  private long word(int column, int index) {
    if (!hasAttributes(index)) {
      throw new IllegalStateException("Row " + index + " has no attributes: " + whyEmpty(index));
    }
    return table().columns()[column][index];
  }
}
