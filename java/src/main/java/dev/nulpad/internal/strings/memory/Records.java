package dev.nulpad.internal.strings.memory;

import java.nio.ByteBuffer;

/** The layout of a record: a length, the contents, and 1 to 8 NULs up to a multiple of 8. */
public final class Records {
  /** The size of a record's length. */
  public static final int PREFIX = Integer.BYTES;

  public static final int MAX_BYTES = 1 << 30;

  private Records() {}

  public static int size(int length) {
    return (PREFIX + length + Long.BYTES) & -Long.BYTES;
  }

  /** Writes the length and the padding of the record at {@code start}, before its contents. */
  public static void startRecord(ByteBuffer memory, int start, int length) {
    memory.putLong(start + size(length) - Long.BYTES, 0).putInt(start, length);
  }

  /** Writes them after the contents are there. It needs 8 bytes of room behind them. */
  public static void finishRecord(ByteBuffer memory, int start, int length) {
    memory.putLong(start + PREFIX + length, 0).putInt(start, length);
  }

  public static int checkLength(long bytes) {
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException("A native string holds at most " + MAX_BYTES + " bytes");
    }
    return (int) bytes;
  }

  /** Throws for the 0 that stands for no address. */
  public static long requireAddress(long address) {
    if (address == 0) {
      throw noAddresses();
    }
    return address;
  }

  public static UnsupportedOperationException noAddresses() {
    return new UnsupportedOperationException(
        "Before JDK 22, addresses need the native library or access to the module jdk.unsupported");
  }
}
