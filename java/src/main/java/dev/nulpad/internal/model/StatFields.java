package dev.nulpad.internal.model;

/**
 * The library gives a file's attributes as ten 64-bit words, in this order. Those that hold two
 * values have the first in the low half.
 */
public final class StatFields {
  public static final int DEVICE = 0;
  public static final int INODE = 1;
  public static final int SIZE = 2;
  public static final int MODE_AND_LINKS = 3;
  public static final int USER_AND_GROUP = 4;
  public static final int MODIFIED = 5;
  public static final int CHANGED = 6;
  public static final int ACCESSED = 7;
  public static final int MODIFIED_AND_CHANGED_NANOS = 8;
  public static final int ACCESSED_NANOS_AND_ERRNO = 9;
  public static final int COUNT = 10;

  private StatFields() {}
}
