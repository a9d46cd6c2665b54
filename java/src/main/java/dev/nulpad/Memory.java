package dev.nulpad;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Off-heap memory that belongs to the garbage collector, and the record layout within it. */
final class Memory {
  /** The size of a record's length, which comes before its contents. */
  static final int PREFIX = Integer.BYTES;

  private Memory() {}

  /** Zeroed, in native byte order. {@code malloc} aligns it to at least 8. */
  static ByteBuffer allocate(int size) {
    Library.require();
    return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
  }

  static long addressOf(ByteBuffer memory) {
    long address = Native.address(memory);
    if (address == 0 || address % Long.BYTES != 0) {
      throw new UnsupportedOperationException("This JVM has no aligned direct buffers for JNI");
    }
    return address;
  }

  /** The length, the contents, and 1 to 8 NULs up to a multiple of 8. */
  static int recordSize(int length) {
    return (PREFIX + length + Long.BYTES) & -Long.BYTES;
  }

  /** Writes the length and the padding of the record at {@code start}, before its contents. */
  static void frameRecord(ByteBuffer memory, int start, int length) {
    memory.putLong(start + recordSize(length) - Long.BYTES, 0).putInt(start, length);
  }
}
