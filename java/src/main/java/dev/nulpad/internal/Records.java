package dev.nulpad.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The layout of a record: a length, the contents, and 1 to 8 NULs up to a multiple of 8. */
public final class Records {
  /** The size of a record's length. */
  public static final int PREFIX = Integer.BYTES;

  private static final int MAX_BYTES = 1 << 30;

  private Records() {}

  /** Zeroed memory of the garbage collector's, in native byte order and aligned to 8. */
  public static ByteBuffer allocate(int size) {
    return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
  }

  /** A record in memory of its own, whose contents are still to be written. */
  public static ByteBuffer blank(long bytes) {
    int length = checkLength(bytes);
    return allocate(size(length)).putInt(0, length);
  }

  public static int size(int length) {
    return (PREFIX + length + Long.BYTES) & -Long.BYTES;
  }

  /** Writes the length and the padding of the record at {@code start}, before its contents. */
  public static void frame(ByteBuffer memory, int start, int length) {
    memory.putLong(start + size(length) - Long.BYTES, 0).putInt(start, length);
  }

  public static int checkLength(long bytes) {
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException("A NativeString holds at most " + MAX_BYTES + " bytes");
    }
    return (int) bytes;
  }

  /** Throws for the 0 that stands for no address. */
  public static long requireAddress(long address) {
    if (address == 0) {
      throw new UnsupportedOperationException("The java.nio back end has no native addresses");
    }
    return address;
  }
}
