package dev.nulpad.internal;

import java.nio.ByteBuffer;

/** A file's attributes as ten words. Those that hold two values have the first in the low half. */
public final class Words {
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

  private Words() {}

  public static long pair(int low, int high) {
    return Integer.toUnsignedLong(low) | (long) high << 32;
  }

  /** One of the {@link Kinds}. */
  public static int kind(long modeAndLinks) {
    return (int) modeAndLinks >> 12 & 0xF;
  }

  public static int mode(long modeAndLinks) {
    return (int) modeAndLinks & 07777;
  }

  public static long[] read(ByteBuffer memory, int start) {
    long[] words = new long[COUNT];
    for (int word = 0; word < COUNT; word++) {
      words[word] = memory.getLong(start + Long.BYTES * word);
    }
    return words;
  }
}
